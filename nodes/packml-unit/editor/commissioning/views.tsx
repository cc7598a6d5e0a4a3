import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { machinesOf } from "../../../shared/editor/plc-usage/plc-halves";
import { editedFlow, plcsOf } from "../../../shared/editor/plc-usage/plcs";
import { reveal } from "../sidebar/reveal";
import { BuilderView } from "./builder-view";
import { ExportView } from "./export-view";
import { MapView } from "./map-view";
import { closeTray, showTray } from "./tray";

export function showBuilder(title: string): void {
  showTray(title, <BuilderView flow={editedFlow()} />);
}

export function showMap(title: string, draft?: FlowNode): void {
  const flow = editedFlow(draft);
  const onTab = flow.find(({ z, connection }) => z === RED.workspaces.active() && connection);
  const onPick = draft ? undefined : (id: string): void => closeTray(() => reveal(id));
  showTray(title, <MapView plcs={plcsOf(flow)} firstShown={(draft ?? onTab)?.connection} onPick={onPick} />);
}

export function showExport(title: string, draft?: FlowNode): void {
  const all = plcsOf(editedFlow(draft)).flatMap(machinesOf);
  const own = all.filter(({ nodes }) => nodes.some(({ properties }) => properties.id === draft?.id));
  showTray(title, <ExportView machines={draft ? own : all} />);
}
