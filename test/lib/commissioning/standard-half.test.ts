import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { standardFiles, type StandardPlc } from "../../../lib/commissioning/plc/standard/files";
import { halfOf, linkNodeOf, machinesOf } from "../../../nodes/shared/editor/plc-usage/plc-halves";
import { plcsOf } from "../../../nodes/shared/editor/plc-usage/plcs";
import { casePackerOn, packerVariables } from "../../support/case-packer";
import { change } from "../../support/machine";
import { compileProject, describeWithMatiec } from "./compiled-plc";

const OPENPLC: StandardPlc = { make: "modbus", map: "openplc", isHighFirst: true };
const MODBUS = casePackerOn("modbus", { host: "127.0.0.1" });
const OPCUA = casePackerOn("opcua", { endpoint: "opc.tcp://127.0.0.1:4840" });

function exported(flow: any[], plc?: StandardPlc) {
  const [machine] = machinesOf(plcsOf(flow)[0]);
  const { half, leftOut } = halfOf(machine);
  expect(leftOut).toEqual([]);
  const made = standardFiles(
    half,
    plc ?? { make: "opcua", node: linkNodeOf(machine) },
    "Packer",
    new Date(0),
  );
  const [text, xml, , list] = made.files.map(({ content }) => Buffer.from(content).toString());
  const declarations = text.slice(text.indexOf("VAR_GLOBAL")).matchAll(/^ +(\w+)(?: AT (\S+))? : (.+?);/gm);
  const spelt = (type: string) => new RegExp(`TYPE ${type} : (.*);`).exec(text)?.[1] ?? type;
  const globals = Object.fromEntries(
    [...declarations].map(([, name, at, type]) => [name, at ? `${at} ${type}` : spelt(type)]),
  );
  return { ...made, text, xml, list, globals };
}

const item = (name: string, kind: string, address: string) => ({
  ...{ id: name, type: "packml-panel-item", z: "packer-tab", unit: "packer-unit", connection: "packer-plc" },
  ...{ name, kind, address },
});
const withAlarms = (flow: any[], ...addresses: string[]) =>
  change(flow, "packer-alarms", { alarms: addresses.map((address, place) => ({ id: place + 1, address })) });

describe("the PLC's half on Modbus", () => {
  it("locates each register and coil as the PLC maps it", () => {
    const { globals, skipped, loose, list } = exported(MODBUS, OPENPLC);
    expect([skipped, loose]).toEqual([[], []]);
    expect(globals).toMatchObject({
      Infeed_belt_Done: "%MW1 INT",
      Link_PlcHeartbeat: "%MW28 INT",
      Alarm_1: "%QX125.0 BOOL",
      Status_MachSpeed: "REAL",
    });
    expect(list).toContain("Command.CmdChangeRequest,Command_CmdChangeRequest,INT,HR1062,both,");
    const direct = exported(MODBUS, { ...OPENPLC, map: "direct" }).globals;
    expect(direct).toMatchObject({ Infeed_belt_Done: "%MW1025 INT", Alarm_1: "%M1000 BOOL" });
    const arrays = exported(MODBUS, { ...OPENPLC, map: "arrays" });
    expect(arrays.globals).toMatchObject({ Alarm_1: "BOOL", Modbus_C: "ARRAY [1000..1120] OF BOOL" });
    expect(arrays.loose).toContain("Give Modbus_HR to the Modbus server as HR1024 to HR1198.");
  });

  it("names what the PLC has no place for, and exports nothing if the program needs it", () => {
    const items = [
      item("Far", "value", "HR3000"),
      item("Wide", "value", "HR2050:REAL"),
      item("Lot", "text", "HR9:STRING(8)"),
    ];
    const { skipped, globals } = exported([...MODBUS, ...items], OPENPLC);
    expect(skipped.map(({ name }) => name).sort()).toEqual(["Panel.Far", "Panel.Lot"]);
    expect(globals.Panel_Wide).toBe("%MD1 REAL");
    expect(() =>
      exported(change(MODBUS, "packer-link", { bases: { registers: "HR5000" } }), OPENPLC),
    ).toThrow(/needs Link\.\w+\. This PLC has no place for HR500\d\. Use HR0 to HR2047/);
  });

  it("lets no second label undo a fault's bit", () => {
    const flow = [
      ...withAlarms(MODBUS, "HR900.3"),
      item("Lamp", "lamp", "HR900.3"),
      item("Word", "value", "HR900"),
    ];
    const { text, list, skipped } = exported(flow, OPENPLC);
    expect(text.match(/ELSE Modbus_HR900 :=/g)).toHaveLength(1);
    expect(list).toContain("Panel.Lamp,Alarm_1,");
    expect(skipped).toEqual([
      { name: "Panel.Word", reason: "It shares its address with Alarm_1. Use that." },
    ]);
  });

  it("has the same variables and code in the XML", () => {
    const { xml, text, globals } = exported(change(MODBUS, "packer-unit", { name: 'A <&> "B" *)' }), OPENPLC);
    const names = [...xml.slice(xml.indexOf("<globalVars")).matchAll(/<variable name="(\w+)"/g)];
    expect(names.map(([, name]) => name)).toEqual(Object.keys(globals));
    expect(xml).toContain('<variable name="Link_Marker" address="%MW29">');
    expect(xml).toContain('<contentHeader name="A &lt;&amp;&gt; &quot;B&quot; *)">');
    const bodies = [...xml.matchAll(/<ST>\s*<xhtml[^>]*>([^<]*)/g)].map(([, body]) =>
      body.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("\n", "\r\n"),
    );
    expect(bodies).toHaveLength(8);
    for (const body of bodies) expect(text).toContain(body);
  });
});

describe("the PLC's half on OPC UA", () => {
  it("declares exactly the variables that the flow asks the server for", () => {
    const { globals, loose, skipped } = exported(OPCUA);
    expect([loose, skipped]).toEqual([[], []]);
    const asked = Object.keys(packerVariables()).map((name) => name.replace("PackML.", ""));
    const own = Object.keys(globals).filter((name) => !name.startsWith("Parameter_"));
    expect(own.sort()).toEqual(asked.sort());
    expect(globals).toMatchObject({
      Modules: "ARRAY [0..27] OF INT",
      Alarms: "ARRAY [0..119] OF BOOL",
      Jog: "BOOL",
    });
  });

  it("says what to connect by hand where a node lies elsewhere", () => {
    const tags = [{ name: "Status.StateCurrent", address: "ns=1;i=7" }];
    const { loose } = exported(change(OPCUA, "packer-link", { tags }));
    expect(loose).toEqual(["Connect Status_StateCurrent to ns=1;i=7."]);
  });
});

describeWithMatiec("the standard text, compiled by matiec", () => {
  type Step = [string, number];
  const named = change(MODBUS, "packer-gantry", { name: "搬送 (*1*)" });

  it.each([
    ["direct", named, { ...OPENPLC, map: "direct" as const }],
    [
      "arrays",
      change(MODBUS, "packer-link", { labelPrefix: "Left 1" }),
      { ...OPENPLC, map: "arrays" as const },
    ],
    ["OPC UA", withAlarms(OPCUA, "ns=1;s=PackML.Faults[1].3", "ns=1;s=PackML.Door", "ns=1;i=9"), undefined],
    ["followed", change(MODBUS, "packer-link", { role: "follow" }), OPENPLC],
  ])("compiles as it is: %s", (_name, flow, target) => {
    const { text, globals } = exported(flow, target);
    const beat = Object.keys(globals).find((name) => name.endsWith("Link_PlcHeartbeat"))!;
    const plc = compileProject(text, [], [beat]);
    expect(plc.play([["run", 30]]).at(-1)![beat]).toBe(text.includes("PROGRAM PackML_Main") ? 3 : 0);
    plc.remove();
  });

  describe.each([true, false])("with the high word first: %s", (isHighFirst) => {
    let plc: ReturnType<typeof compileProject>;
    let beat = 0;
    // Status.MachSpeed, Status.CurMachSpeed, the first count, and a word of alarms and keys.
    const [SPEED, CURRENT, COUNT, BITS] = [45, 47, 59, 900];
    const pair = (first: number) => (isHighFirst ? [0, 1] : [1, 0]).map((offset) => `%MW${first + offset}`);
    const beating = (state: number): Step[] => [
      ["%MW42", state],
      ["%MW30", ++beat],
      ["run", 100],
    ];
    const running = (): Step[] => [["run", 10], ...beating(2), ...beating(6)];

    beforeAll(() => {
      const flow = change(withAlarms(MODBUS, "HR1924.15"), "packer-jog", { address: "HR1924.1" });
      const logic = `Motor := Signals.PlcState = 6; Status_CurMachSpeed := Status_MachSpeed;
        IF ABS(Status_MachSpeed) < 1.0E6 THEN Admin_ProdConsumedCount_0_Count := REAL_TO_DINT(Status_MachSpeed * 1024.0); END_IF;`;
      const text = exported(flow, { ...OPENPLC, isHighFirst })
        .text.replace(
          /(PROGRAM PackML_Main\s+VAR_EXTERNAL)(.*?)END_PROGRAM/s,
          `$1 Motor : BOOL; $2 ${logic} END_PROGRAM`,
        )
        .replace("VAR_GLOBAL", "$& Motor : BOOL;");
      const inputs = ["%MW42", "%MW30", `%MW${BITS}`, "Alarm_1", ...pair(SPEED)];
      plc = compileProject(text, inputs, ["Motor", `%MW${BITS}`, ...pair(CURRENT), ...pair(COUNT)]);
    });
    afterAll(() => plc?.remove());

    it("carries any REAL both ways, bit for bit", () => {
      const reals = fc.sample(fc.float({ noNaN: true, noDefaultInfinity: true }), 300);
      const normal = [...reals.filter((real) => Math.abs(real) > 1.2e-38), 0, 1, -2, 3.4028234663852886e38];
      const words = normal.map((real) => [...new Uint16Array(Float32Array.of(real).buffer)].reverse());
      const steps = words.flatMap((two): Step[] => [
        ...pair(SPEED).map((at, half): Step => [at, two[half]]),
        ["run", 10],
      ]);
      expect(plc.play(steps).map((scan) => pair(CURRENT).map((at) => scan[at]))).toEqual(words);
    });

    it("gives the program the number, and the gateway a DINT", () => {
      const [high, low] = pair(SPEED);
      const [scan] = plc.play([
        [high, 0xc2f6],
        [low, 0x8000],
        ["run", 10],
      ]);
      const [upper, lower] = pair(COUNT).map((at) => scan[at]);
      expect((upper << 16) | lower).toBe(-123.25 * 1024);
    });

    it("sets a fault's bit and resets a key's, and leaves the others of the word", () => {
      const word = (steps: Step[]) =>
        plc.play([...steps, [`%MW${BITS}`, 0b110], ["Alarm_1", 1], ["run", 10]]).at(-1)![`%MW${BITS}`];
      expect([word([]), word(running())]).toEqual([0x8004, 0x8006]);
    });

    it("runs the motor, but neither on a retained Execute nor after STOP and RUN", () => {
      const motor = (steps: Step[]) => plc.play(steps).at(-1)!.Motor;
      expect(motor(running())).toBe(1);
      expect(motor([...running(), ["stop", 300], ...beating(6)])).toBe(1);
      expect(motor([...running(), ["stop", 600], ...beating(6), ...beating(6)])).toBe(0);
      expect(motor([...beating(4), ...beating(6), ...beating(6)])).toBe(0);
    });
  });
});
