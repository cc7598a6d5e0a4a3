// What differs from one make of PLC to the next. A plant's flow is written for a MELSEC, and then put on its make.
import { packerAddresses } from "../support/case-packer";
import { MelsecPlc } from "./world/makes/melsec";
import { ModbusPlc } from "./world/makes/modbus";
import { OpcUaPlc } from "./world/makes/opcua";
import type { Plc } from "./world/plc";
import { BAUD_RATE } from "./world/ports";

export const PORTS = { main: 5001, io: 5002 };
const UNIT_IDS = { main: 1, io: 2 };

type Name = keyof typeof PORTS;

interface Make {
  plc(name: Name, role: string): Plc;
  connection(name: Name): object;
  /** From a MELSEC's address. `isPair` is for a module's two words. */
  address(text: string, isPair?: boolean): string;
  bases?: object;
}

const modbus = (isRtu: boolean): Make => ({
  plc: (name, role) => new ModbusPlc(role, UNIT_IDS[name], isRtu),
  connection: (name) => ({
    type: "packml-modbus-connection",
    unitId: UNIT_IDS[name],
    ...(isRtu
      ? { transport: "serial", path: "/dev/simulated", baudRate: BAUD_RATE }
      : { host: "127.0.0.1", port: PORTS[name] }),
  }),
  address: (text) => text.replace("M", "C").replace("D", "HR"),
  bases: packerAddresses("modbus").bases,
});

export const MAKES = {
  MELSEC: {
    plc: () => new MelsecPlc(),
    connection: (name) => ({ type: "melsec-connection", host: "127.0.0.1", port: PORTS[name] }),
    address: (text) => text,
  },
  "Modbus TCP": modbus(false),
  "Modbus RTU": modbus(true),
  "OPC UA": {
    plc: (_, role) => new OpcUaPlc(role),
    connection: (name) => ({
      type: "packml-opcua-connection",
      endpoint: `opc.tcp://127.0.0.1:${PORTS[name]}`,
      security: "none",
    }),
    address: (text, isPair) => `ns=1;s=${isPair ? text.replace("D", "W") : text}`,
    bases: packerAddresses("opcua").bases,
  },
} satisfies Record<string, Make>;

export type MakeName = keyof typeof MAKES;

/** `npm run test:slow` runs this many. */
export const STANDING_SEEDS = 36;

/** The first half of each 36 seeds are MELSECs, which have the most kinds of plant. The others then take turns. */
export function makeOf(seed: number): MakeName {
  const isMelsec = (seed - 1) % STANDING_SEEDS < STANDING_SEEDS / 2;
  return (Object.keys(MAKES) as MakeName[])[isMelsec ? 0 : 1 + ((seed - 1) % 3)];
}

/** The node, or one of its rows, with the make's addresses. */
export function onMake(name: MakeName, node: any): any {
  const { address, bases }: Make = MAKES[name];
  const own = { ...node };
  if (node.address) own.address = address(node.address);
  if (node.plcAddress) own.plcAddress = address(node.plcAddress, true);
  if (node.type === "packml-plc-link" && bases) own.bases = bases;
  for (const rows of ["alarms", "items", "parameters"])
    if (node[rows]) own[rows] = node[rows].map((row) => onMake(name, row));
  return own;
}
