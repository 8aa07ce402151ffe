export const HASH_PATTERN = "^[0-9a-f]{64}$";

/** JSON with sorted keys and no spaces: the bytes that a hash is taken of. */
export function canonicalJson(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value)) {
    const flat = value.every((item) => typeof item !== "object" || item === null);
    return flat ? JSON.stringify(value) : `[${value.map(canonicalJson).join(",")}]`;
  }
  let fields = "";
  for (const key of Object.keys(value).sort()) {
    const field: unknown = value[key as keyof object];
    if (field !== undefined) fields += `${fields && ","}${JSON.stringify(key)}:${canonicalJson(field)}`;
  }
  return `{${fields}}`;
}
