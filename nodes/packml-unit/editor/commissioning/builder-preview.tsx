import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { ImportedAlarms } from "../../../../lib/alarm-list/import";
import { flatten } from "../../../../lib/commissioning/builder/module-tree";
import { describeStretch } from "../../../../lib/plc/notation";
import { joinSpans } from "../../../../lib/plc/spans";
import { previewAlarms } from "../../../packml-alarm-table/editor/import-preview";
import { counted } from "../../../shared/editor/file-report";
import type { Plc } from "../../../shared/editor/plc-usage/plcs";
import type { Outcome } from "./builder-draft";
import type { Form } from "./builder-fields";
import { Lines } from "./parts";

const MOST_RANGES = 8;

export function ModulesPreview({ outcome: { plan, notes } }: { outcome: Outcome }): VNode {
  const all = flatten(plan.modules);
  const equipment = all.filter(({ isEquipment }) => isEquipment).length;
  return (
    <div class="packml-preview" id="packml-build-modules">
      <b>
        {counted(equipment, "equipment module")}, {counted(all.length - equipment, "control module")}
      </b>
      <Lines lines={notes} />
      {all.map((module) => {
        const words = plan.words.get(module);
        return (
          <div
            class={module.isEquipment ? "packml-equipment" : ""}
            style={{ paddingLeft: `${module.depth * 1.5}em` }}
          >
            <span>{module.name}</span>
            <span>{words && describeStretch(words)}</span>
          </div>
        );
      })}
    </div>
  );
}

/** Reads the alarm list as the alarm table's dialog does, with the same questions. */
export function AlarmsPreview({ draft, change, plc }: Form & { plc: Plc }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const { alarms, imported } = draft;
  useLayoutEffect(() => {
    const report = $(box.current ?? []).empty();
    const read = (list?: ImportedAlarms): void => change({ imported: list, allowsSkipped: false });
    const options = {
      plc: { resolve: (text: string) => plc.tags.resolve(text), notation: plc.kind.notation },
    };
    if (alarms.trim()) previewAlarms(report, alarms, options, read);
    else read();
  }, [alarms, plc.id, plc.series]);
  const halting = imported?.alarms.filter(({ reaction }) => reaction !== "none").length;
  return (
    <div class="packml-preview" id="packml-build-alarms">
      <b>
        {imported
          ? `${counted(imported.alarms.length, "alarm")}, of which ${halting ?? 0} can halt the machine`
          : "No alarms yet"}
      </b>
      <section ref={box} />
    </div>
  );
}

export function LinkPreview({ outcome: { ranges } }: { outcome: Outcome }): VNode | null {
  const written = joinSpans(ranges.filter(({ access }) => access !== "reads")).map(describeStretch);
  if (written.length === 0) return null;
  const more = written.length > MOST_RANGES ? ` and ${written.length - MOST_RANGES} more` : "";
  return (
    <p class="packml-hint">
      Once deployed, the link writes {written.slice(0, MOST_RANGES).join(", ") + more}. Check that the PLC's
      program leaves them free.
    </p>
  );
}
