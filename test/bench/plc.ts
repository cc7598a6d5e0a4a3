import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

export async function startPlcProcess(file = "plc-process.ts") {
  const child = fork(join(__dirname, file));
  const [{ port }] = await once(child, "message");
  async function requests(): Promise<number> {
    child.send("counters");
    return (await once(child, "message"))[0].requests;
  }
  return { port: port as number, requests, stop: () => child.disconnect() };
}
