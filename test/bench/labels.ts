import { readFileSync } from "node:fs";

/** Labels of the kinds that plots have. */
const OWN = String.raw`Time $t$ (s)
$\sigma_{\mathrm{tot}}$ [mb]
$\frac{\partial u}{\partial t} = \alpha \nabla^2 u$
$\log_{10}(M / M_\odot)$
Frequency $\omega / 2\pi$ (Hz)
$p(\theta \mid x) \propto p(x \mid \theta)\, p(\theta)$
$\sqrt{s} = 13\ \mathrm{TeV}$
$\sum_{k=0}^{n} \binom{n}{k} x^k$
$\hat{y} = \beta_0 + \beta_1 x$
$\langle v^2 \rangle^{1/2}$
$\int_0^\infty e^{-x^2}\,dx$
$\mathcal{O}(N \log N)$
\textbf{(a)} Residual $\|Ax - b\|_2$
$\Delta G^\circ$ (kJ mol$^{-1}$)
$\chi^2_\nu$
$R^2 = 0.97$`.split("\n");

/** The labels of a corpus file that plain pdflatex sets, since every peer must be able to. */
function readCorpus(file: string): string[] {
  const lines = readFileSync(file, "utf8").trim().split("\n");
  return [...new Set(lines.map((line) => JSON.parse(line)).flatMap(({ tex, box }) => (box ? [tex] : [])))];
}

/** Hands out labels in turn. From the second time round, each gets a number to make it new. */
export function labelSource(corpus?: string) {
  const labels = corpus ? readCorpus(corpus) : OWN;
  let given = 0;
  return (count: number) =>
    Array.from({ length: count }, () => {
      const [round, index] = [Math.floor(given / labels.length), given++ % labels.length];
      return round === 0 ? labels[index] : `${labels[index]} ${round}`;
    });
}
