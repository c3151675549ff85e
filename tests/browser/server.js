// A static host on loopback that sets no special headers, and notes what it has sent.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

/** Serves the folder `host.root`, which a test may change, under the path `base`. */
export async function serve(root, base = "/courses/reliability/") {
  const host = { root, sent: [], missing: [], cacheControl: "no-cache" };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://host");
    const file = pathname.slice(base.length) || "index.html";
    const body = pathname.startsWith(base) && (await readFile(join(host.root, file)).catch(() => undefined));
    if (!body) {
      host.missing.push(pathname);
      return response.writeHead(404).end();
    }
    host.sent.push({ file, body });
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    response.writeHead(200, { "Content-Type": type, "Cache-Control": host.cacheControl }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  host.url = `http://127.0.0.1:${server.address().port}${base}`;
  host.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return host;
}
