import {
  resolveSettings,
  settingsProblems,
  type LineSettings,
  type SettingsProblem,
  type SettingsRole,
} from "../../../lib/melsec/settings";
import { textOf } from "../../shared/editor/validators";
import { FIELD_NAMES, type FieldName } from "./connection-fields";
import { isEnvironmentVariable } from "../../shared/editor/tags/tag-problems";

/** A line's properties as saved or typed: any may be absent or wrong. */
export type ConnectionDraft = Partial<Record<FieldName, unknown>>;

export function connectionDraftOf(node: ConnectionDraft): ConnectionDraft {
  return Object.fromEntries(FIELD_NAMES.map((name) => [name, node[name]]));
}

export function connectionProblems(draft: ConnectionDraft, role: SettingsRole): SettingsProblem[] {
  const unknown = (name: string): boolean => isEnvironmentVariable(draft[name as FieldName]);
  // Every other field is judged by these.
  if (["series", "transport", "frame"].some(unknown)) return [];
  return settingsProblems(draft, role).filter(({ field }) => !unknown(field));
}

/** What a draft means, with the default in place of whatever is absent or wrong. */
export function effectiveSettings(draft: ConnectionDraft): LineSettings {
  let sound: ConnectionDraft = { ...draft, path: "-" };
  for (;;) {
    const [problem] = settingsProblems(sound, "simulator");
    if (!problem) return resolveSettings(sound, "simulator");
    sound = { ...sound, [problem.field]: undefined };
  }
}

/** Where the line leads, for a node's label. */
export function connectionLabel(draft: ConnectionDraft): string {
  const { transport, port } = effectiveSettings(draft);
  const place = transport === "serial" ? draft.path : draft.host;
  if (typeof place !== "string" || place === "") return "";
  return transport === "serial" ? place : `${place}:${port}`;
}

export const isLoopback = (host: unknown): boolean => /^(127\.|localhost$|::1$)/i.test(textOf(host));

/**
 * The same text for two lines that reach one CPU, and nothing for a line that leads nowhere yet. A PLC answers on
 * several ports. But each port of a device server, or of this computer, leads to a PLC of its own.
 */
export function cpuOf(draft: ConnectionDraft): string | undefined {
  const { series, transport, station, network, pc, moduleIo, moduleStation } = effectiveSettings(draft);
  const host = isLoopback(draft.host) ? "localhost" : textOf(draft.host).toLowerCase();
  const place = transport === "serial" ? textOf(draft.path) : host;
  const portCounts = transport === "serial-tcp" || place === "localhost";
  const port = portCounts && (isEnvironmentVariable(draft.port) ? draft.port : effectiveSettings(draft).port);
  return place
    ? JSON.stringify([series, place, port, station, network, pc, moduleIo, moduleStation])
    : undefined;
}
