import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** Stands between a client and a server of the test's own, to act out what a failover does to connections. */
export async function startRelay(serverUrl: string) {
  const url = new URL(serverUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets: Socket[] = [];

  const relay = createServer((client) => {
    const server = connect(target);
    for (const socket of [client, server]) sockets.push(socket.on("error", () => {}));
    client.pipe(server).pipe(client);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  url.port = String((relay.address() as AddressInfo).port);

  return {
    url: url.href,
    /** The connections made so far stay open and carry nothing. New ones work. */
    silence() {
      for (const socket of sockets) socket.unpipe().resume();
    },
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(relay.close(), "close");
    },
  };
}
