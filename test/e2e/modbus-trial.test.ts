// A machine in a real Node-RED, led on a Modbus server that we did not write.
import { expect, it } from "vitest";
import { buildLayout } from "../../lib/layout/layout";
import { PLC_HEARTBEAT, slotNamed, STATE } from "../../lib/link/slot";
import { formatAddress, ModbusAddressing, type ModbusAddress } from "../../lib/modbus/address";
import { modbusScheme } from "../../lib/layout/modbus-scheme";
import { DEFAULT_LIMITS, DEFAULT_MODES, TagCatalog } from "../../lib/packml";
import { modbusPort } from "../support/modbus-line";
import { pymodbusOnCable } from "../support/pymodbus";
import { describeWith } from "../support/tools";
import { leadThroughTrial } from "../support/trial";

const catalog = TagCatalog.of({ limits: DEFAULT_LIMITS, modes: DEFAULT_MODES });
const { slots } = buildLayout(catalog, modbusScheme(new ModbusAddressing()), { role: "lead" });
const placeOf = (tag: string) => formatAddress(slotNamed(slots, tag)!.address as ModbusAddress);

const at = {
  ...{ module: "HR500", commands: "HR500", done: "HR501", decoy: "HR700", decoyCommands: "HR700" },
  ...{ key: "C2", lamp: "C3", state: placeOf(STATE), plcBeat: placeOf(PLC_HEARTBEAT) },
};

function onPymodbus(transport: "tcp" | "serial") {
  it("is led through split replies, a late reply, a kill and a write during the outage", async () => {
    const { plc, cable, line } = await pymodbusOnCable(transport);
    let readings = 0;
    const late = {
      hold: (reply: Buffer) => reply.includes("030400020000", 0, "hex"),
      // The first readings after an outage would give no Reset anyway.
      release: (reply: Buffer) => reply.includes("03040000", 0, "hex") && ++readings > 3,
    };
    await leadThroughTrial({
      plc,
      cable,
      connection: { type: "packml-modbus-connection", ...line },
      late,
      at,
    });
  }, 240_000);

  it("takes every function, and the largest requests, as the driver sends them", async () => {
    const { plc, line } = await pymodbusOnCable(transport);
    const port = modbusPort({ ...line, timeout: 20_000 });
    const written = {
      "HR0:DINT": 0x12345678,
      "HR5.15": true,
      "HR10:STRING(4)": "AB",
      "HR100,300": Array.from({ length: 300 }, (_, i) => 0 - i),
      C0: true,
      "C10,2500": Array.from({ length: 2500 }, (_, i) => i % 3 === 0),
    };
    const item = (name: string) => ({ name, address: port.resolve(name), value: written[name] });
    await Promise.all([plc.set("IR7", 77), plc.set("DI9", true), plc.set("HR5", 1)]);
    await port.write(Object.keys(written).map(item));
    const held = await Promise.all(["HR0", "HR1", "HR5", "HR10", "HR399", "C2509"].map((at) => plc.get(at)));
    expect(held).toEqual([0x1234, 0x5678, 0x8001, 0x4142, 65_536 - 299, 1]);
    const { values, refused } = await port.reader(
      [...Object.keys(written), "30008", "10010", "HR10000"].map(item),
    )();
    expect(values).toEqual({ ...written, 30008: 77, 10010: true });
    expect(refused).toMatchObject([{ name: "HR10000", error: { endCode: 2 } }]);
  });
}

describeWith("python3-pymodbus", "a machine on pymodbus", () => {
  onPymodbus("tcp");
  describeWith("socat", "over a serial port", () => onPymodbus("serial"));
});
