import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { onTestFinished } from "vitest";

export type Picker = (reply: Buffer) => boolean;

const any: Picker = () => true;

/** A TCP relay that can be pulled like a cable, and can split or hold what the server sends. */
export async function cableTo(port: number) {
  const sockets = new Set<Socket>();
  let isPlugged = true;
  let isMute = false;
  let isSplitting = false;
  let held: Buffer[] = [];
  let holder: { near?: Socket; isHolding: boolean; picks: Picker; began(): void } | undefined;
  let releaser: { picks: Picker; done(): void } | undefined;
  let splits = 0;

  function relay(near: Socket, far: Socket) {
    let sent = Promise.resolve();
    const send = (bytes: Buffer) => {
      if (!isSplitting || bytes.length < 2) return void (sent = sent.then(() => void near.write(bytes)));
      const cut = 1 + (splits++ % (bytes.length - 1));
      sent = sent.then(async () => {
        near.write(bytes.subarray(0, cut));
        await new Promise((resolve) => setTimeout(resolve, 3));
        near.write(bytes.subarray(cut));
      });
    };
    near.on("data", (bytes) => {
      // The client has given up on the reply that is held.
      if (holder?.near) holder.isHolding = false;
      if (!isMute) far.write(bytes);
    });
    far.on("data", (bytes: Buffer) => {
      if (holder?.isHolding && (holder.near ??= holder.picks(bytes) ? near : undefined) === near)
        return void (held.push(bytes), holder.began());
      if (releaser?.picks(bytes)) {
        for (const late of held.splice(0)) send(late);
        releaser.done();
        releaser = undefined;
      }
      send(bytes);
    });
    far.on("close", () => void sent.then(() => near.destroy()));
    near.on("close", () => far.destroy());
  }

  const server = createServer((near) => {
    if (!isPlugged) return void near.destroy();
    const far = connect(port, "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.setNoDelay().on("error", () => undefined));
    relay(near, far);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const pull = () => {
    isPlugged = false;
    for (const socket of sockets) socket.destroy();
    sockets.clear();
  };
  onTestFinished(() => {
    pull();
    server.close();
  });
  return {
    port: (server.address() as AddressInfo).port,
    pull,
    plug: () => (isPlugged = true),
    /** Drops the client's bytes and keeps its socket, as a serial cable does when it is pulled. */
    mute: (on: boolean) => (isMute = on),
    /** Cuts every reply in two, each at another byte. */
    split: (on: boolean) => (isSplitting = on),
    splits: () => splits,
    /** Keeps back the next reply that it picks, until the client sends again. Resolves when it has something. */
    holdReply: (picks = any) =>
      new Promise<void>((began) => ([held, holder] = [[], { isHolding: true, picks, began }])),
    /** Sends what was kept back just ahead of the next reply that it picks, on whichever socket that takes. */
    releaseReply: (picks = any) => new Promise<void>((done) => (releaser = { picks, done })),
  };
}

export type Cable = Awaited<ReturnType<typeof cableTo>>;
