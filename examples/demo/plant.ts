// The demo's tab with the board, and a place for each machine.
import type { FlowNode } from "./week";

const TAB = "demo-plant-tab";

const areaOf = (unitId: unknown): string =>
  String(unitId).startsWith("three-") ? "Line of three" : "Single machines";

export function plantTabFor(flow: readonly FlowNode[]): FlowNode[] {
  const units = flow.filter(({ type }) => type === "packml-unit");
  const plants = units.map(({ id, name }, index) => ({
    id: `demo-plant-${index}`,
    type: "packml-plant",
    z: TAB,
    name: "",
    unit: id,
    place: `Demo/${areaOf(id)}/${String(name)}`,
    database: "",
    panel: "",
    downAfter: 300,
    noticeAs: "text",
    x: 170,
    y: 120 + index * 60,
    wires: [[], ["demo-notices"]],
  }));
  const info = "The board shows the units of its own Node-RED with no broker, and no database.";
  return [
    { id: TAB, type: "tab", label: "Plant", disabled: false, info },
    { id: "demo-board", type: "packml-board", z: TAB, name: "", path: "/board", x: 170, y: 50, wires: [] },
    ...plants,
    {
      ...{ id: "demo-notices", type: "debug", z: TAB, name: "Notices", active: true, tosidebar: true },
      ...{ complete: "payload", x: 460, y: 240, wires: [] },
    },
  ];
}
