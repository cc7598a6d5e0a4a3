import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { startPlcProcess } from "./plc";
import { median, ratio, time, type Row } from "./report";

const { MelsecClient, parseAddress, resolveSettings } = require("../../dist/lib/melsec");

const [BATCHES, BATCH] = [40, 250];

/** Sends the same read as the client does, and only counts the reply's bytes. */
export async function bareSocket(port: number, request: Buffer, replyBytes: number) {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  await once(socket, "connect");
  let [missing, done] = [0, () => {}];
  socket.on("data", (bytes) => (missing -= bytes.length) === 0 && done());
  const read = () =>
    new Promise<void>((resolve) => {
      [missing, done] = [replyBytes, resolve];
      socket.write(request);
    });
  return { read, close: () => socket.destroy() };
}

async function timeBatch(read: () => Promise<unknown>) {
  const start = performance.now();
  for (let count = 0; count < BATCH; count++) await read();
  return (performance.now() - start) / BATCH;
}

/** The two take turns. Closes the socket. */
export async function raceBare(work: string, read: () => Promise<unknown>, bare, goal: number): Promise<Row> {
  const [ours, theirs]: number[][] = [[], []];
  for (let batch = 0; batch < BATCHES; batch++) {
    ours.push(await timeBatch(read));
    theirs.push(await timeBatch(bare.read));
  }
  bare.close();
  const factor = median(ours) / median(theirs);
  return {
    work,
    measured: `${ratio(factor)} a bare socket (${time(median(ours))} against ${time(median(theirs))})`,
    goal: `at most ${goal}x`,
    isMet: factor <= goal,
  };
}

export async function benchClient(): Promise<Row[]> {
  const plc = await startPlcProcess();
  const client = new MelsecClient(resolveSettings({ host: "127.0.0.1", port: plc.port }));
  client.start();
  const rows: Row[] = [];
  for (const [words, goal] of [
    [10, 1.3],
    [960, 2],
  ]) {
    const plan = client.planRead([{ name: "words", address: parseAddress(`D0,${words}`, "L") }]);
    assert.equal((await client.read(plan)).values.words.at(-1), words - 1);
    const request = Buffer.from("500000FFFF03000C00100001040000000000A80000", "hex");
    request.writeUInt16LE(words, 19);
    const bare = await bareSocket(plc.port, request, 11 + 2 * words);
    rows.push(await raceBare(`Client, ${words} words a read`, () => client.read(plan), bare, goal));
  }
  await client.close();
  plc.stop();
  return rows;
}
