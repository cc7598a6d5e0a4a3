import { isDeepStrictEqual } from "node:util";
import type { NodeAPI } from "node-red";
import { parseAddress } from "../../lib/modbus/address";
import { ModbusClient } from "../../lib/modbus/client";
import { placeOf, resolveSettings, type ModbusSettings } from "../../lib/modbus/settings";
import { survey, type Survey } from "../../lib/modbus/survey";
import { systemClock } from "../../lib/packml/clock";
import { textProperty } from "../../lib/packml/properties";
import { portNode, type PortNode } from "../shared/connection";
import { asOneTest, LONGEST_TEST_MS } from "../shared/connection-test";
import { withEnvironment } from "../shared/dialog-settings";

export interface ModbusNode extends PortNode {
  /** Absent while the settings are faulty. */
  modbus?: ModbusClient;
}

interface TestRequest {
  id?: unknown;
  line?: object;
  address?: unknown;
  expected?: unknown;
}

export interface TestResult extends Survey {
  milliseconds: number;
}

function talksAlike(a: ModbusSettings, b: ModbusSettings): boolean {
  const { wordOrder, timeout, maxRegisters, multipleWrites } = b;
  return isDeepStrictEqual({ ...a, wordOrder, timeout, maxRegisters, multipleWrites }, b);
}

/** Reads around one address with a dialog's settings. It writes nothing. */
export function testConnection(RED: NodeAPI, request: TestRequest): Promise<TestResult> {
  const node: ModbusNode | undefined = portNode(RED, request.id);
  const settings = resolveSettings({ ...withEnvironment(RED, request.line ?? {}, node) });
  const address = parseAddress(textProperty("address", request.address) || "HR0");
  const expected = textProperty("expected", request.expected);
  const test = async (client: ModbusClient): Promise<TestResult> => ({
    milliseconds: await client.ping(),
    ...(await survey(address, expected, settings.wordOrder, (read) => client.read(read))),
  });
  async function testApart(): Promise<TestResult> {
    const timeout = Math.min(settings.timeout, LONGEST_TEST_MS);
    const client = new ModbusClient({ ...settings, timeout }, systemClock);
    return test(client).finally(() => client.close());
  }
  const deployed =
    node?.modbus && placeOf(node.modbus.settings) === placeOf(settings) ? node.modbus : undefined;
  return asOneTest(() => {
    // The device may take only one client, and the deployed line is that one.
    if (deployed?.state === "connected" && talksAlike(settings, deployed.settings)) return test(deployed);
    return deployed ? deployed.standAside(testApart) : testApart();
  });
}
