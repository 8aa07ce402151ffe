/** Whether a host, as a setting or a URL writes it and without its port, can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}
