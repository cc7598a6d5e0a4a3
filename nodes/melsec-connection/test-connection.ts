import { isDeepStrictEqual } from "node:util";
import type { NodeAPI } from "node-red";
import { parseAddress } from "../../lib/melsec/address";
import { MelsecClient } from "../../lib/melsec/client/client";
import type { CpuInfo } from "../../lib/melsec/client/cpu-questions";
import { resolveSettings, type LineSettings } from "../../lib/melsec/settings";
import { asOneTest, LONGEST_TEST_MS } from "../shared/connection-test";
import { MERGE_FIRST, STORED_PASSWORD, withEnvironment } from "../shared/dialog-settings";
import { asError } from "../shared/input";
import { connectionNode, passwordOf } from "./index";

interface TestRequest {
  id?: unknown;
  line?: object;
  password?: unknown;
}

export interface TestResult extends CpuInfo {
  milliseconds: number;
}

function samePlace(a: LineSettings, b: LineSettings): boolean {
  return a.transport === b.transport && a.host === b.host && a.port === b.port && a.path === b.path;
}

function isSameConnection(a: LineSettings, b: LineSettings): boolean {
  return isDeepStrictEqual({ ...a, codePage: b.codePage, showCpu: b.showCpu }, b);
}

/** A ping takes a refusal for a sign of life, but the user needs to hear of it. */
async function roundTrip(client: MelsecClient): Promise<TestResult> {
  client.retryPassword();
  const address = parseAddress("D0", client.settings.series);
  const [refusal] = (await client.read(client.planRead([{ name: "D0", address }]))).refused;
  if (refusal) throw refusal.error;
  const milliseconds = await client.ping();
  // The PLC has answered, whatever it makes of these questions.
  return { milliseconds, ...(await client.readCpu().catch(() => ({}))) };
}

function pingOnce(settings: LineSettings, password: string): Promise<TestResult> {
  return asOneTest(() => {
    const client = new MelsecClient(
      { ...settings, timeout: Math.min(settings.timeout, LONGEST_TEST_MS) },
      { password },
    );
    return roundTrip(client).finally(() => client.close());
  });
}

/** Reads one word with a dialog's settings, and gives the round trip and what the CPU says of itself. */
export async function testConnection(
  RED: NodeAPI,
  { id, line = {}, password }: TestRequest,
): Promise<TestResult> {
  const node = connectionNode(RED, id);
  const settings = resolveSettings(withEnvironment(RED, line, node));
  const deployed =
    node?.connection && samePlace(node.connection.client.settings, settings) ? node.connection : undefined;
  const stored = passwordOf(node);
  const typed = typeof password === "string" ? password : "";
  if (typed === STORED_PASSWORD && !deployed) {
    throw new Error(
      `Type the remote password again. The saved one is sent only to the deployed address. ${MERGE_FIRST}`,
    );
  }
  const secret = typed === STORED_PASSWORD ? stored : typed;
  // "connecting" is also the state of a line that no node uses, which a ping would open for good.
  if (!deployed || deployed.client.state === "connecting") return pingOnce(settings, secret);
  // The PLC's port may take only one client, and the deployed line is that one.
  if (secret === stored && isSameConnection(settings, deployed.client.settings))
    return roundTrip(deployed.client);
  const { client } = deployed;
  const result = await client
    .standAside(() => pingOnce(settings, secret))
    .catch((thrown: unknown) => {
      if (client.state !== "connected") throw thrown;
      throw new Error(
        `${asError(thrown).message} The deployed settings work, and their line may be holding the port.`,
      );
    });
  // The PLC has taken the very password that the deployed line gave up on.
  if (secret === stored) client.retryPassword();
  return result;
}
