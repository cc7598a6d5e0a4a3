import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { connectionKind } from "../../../shared/connection-kinds";
import { LIST_FILES } from "../../../shared/editor/file-report";
import { previewText, sourceOf } from "../../../shared/editor/list-source";
import { plcsOf } from "../../../shared/editor/plc-usage/plcs";
import { addToEditor, EDITOR_NODES } from "./add-to-editor";
import { chosenPlc, NEW_DRAFT, outcomeOf, type Draft } from "./builder-draft";
import { MachineFields, OtherFields, Tick, WorkFields, type Form } from "./builder-fields";
import { AlarmsPreview, LinkPreview, ModulesPreview } from "./builder-preview";
import { Button, Lines } from "./parts";
import { closeTray } from "./tray";

const TYPING_MS = 200;
const HINTS = {
  list: "Infeed\n  Belt\n  Lane gate\nLoader\n  Gripper\n  Lift\n\nor cells from a sheet, under headings such as\nEquipment module, Control module, Address",
  alarms: "Cells from a sheet, under headings such as\nID, Address, Message, Reaction, Delay, Clear time",
};

/** Closing the builder or undoing its work loses nothing that was typed. */
let lastDraft = NEW_DRAFT;

/** A text that is pasted, or read from a file. */
function Source({ title, name, draft, change }: Form & { title: string; name: keyof typeof HINTS }): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const questions = useRef<HTMLDivElement>(null);
  const open = async (input: HTMLInputElement): Promise<void> => {
    const [file, box] = [input.files?.[0], $(questions.current ?? [])];
    try {
      if (file) previewText(box, await sourceOf(file), (text) => change({ [name]: text }));
    } catch (error) {
      box.text((error as Error).message);
    }
    // Lets the same file be chosen again, after a correction.
    input.value = "";
  };
  return (
    <div class={`packml-source packml-source-${name}`}>
      <div class="packml-bar">
        <h4>{title}</h4>
        <Button icon="upload" onClick={() => picker.current?.click()}>
          Open a file
        </Button>
        <input
          ref={picker}
          type="file"
          accept={LIST_FILES}
          onChange={(event) => void open(event.currentTarget)}
        />
      </div>
      <div ref={questions} role="status" />
      <textarea
        aria-label={title}
        wrap="off"
        spellcheck={false}
        placeholder={HINTS[name]}
        value={draft[name]}
        onInput={(event) => change({ [name]: event.currentTarget.value })}
      />
    </div>
  );
}

export function BuilderView({ flow }: { flow: readonly FlowNode[] }): VNode {
  // A connection inside a subflow is that subflow's own.
  const plcs = useMemo(
    () => plcsOf(flow).filter((plc) => flow.some(({ id, z }) => id === plc.id && !z)),
    [flow],
  );
  const isThere = plcs.some(({ id }) => id === lastDraft.connection) || connectionKind(lastDraft.connection);
  const { connection, answers, first } = isThere ? lastDraft : NEW_DRAFT;
  const [draft, setDraft] = useState<Draft>({ ...lastDraft, connection, answers, first, password: "" });
  const plc = useMemo(() => chosenPlc(draft, plcs), [draft.connection, draft.answers, plcs]);
  const [settled, setSettled] = useState(draft);
  const outcome = useMemo(() => outcomeOf(settled, flow, EDITOR_NODES), [settled, flow]);
  const isBuilt = useRef(false);
  useEffect(() => {
    lastDraft = { ...draft, password: "" };
    const timer = setTimeout(() => setSettled(draft), TYPING_MS);
    return () => clearTimeout(timer);
  }, [draft]);

  const { problems, lacking } = outcome;
  const form: Form = { draft, change: (changes) => setDraft((before) => ({ ...before, ...changes })) };
  const build = (): void => {
    if (isBuilt.current) return;
    isBuilt.current = true;
    closeTray(() => {
      addToEditor(outcome.nodes);
      RED.notify("The machine is built, and nothing is deployed. Undo takes all of it back.", "success");
    });
  };
  return (
    <>
      <MachineFields {...form} plcs={plcs} plc={plc} />
      <div class="packml-columns">
        <Source {...form} title="Modules" name="list" />
        <ModulesPreview outcome={outcome} />
        <Source {...form} title="Alarms" name="alarms" />
        <AlarmsPreview {...form} plc={plc} />
      </div>
      <WorkFields {...form} />
      <OtherFields {...form} plc={plc} />
      <LinkPreview outcome={outcome} />
      <div class="packml-bar packml-footer" role="status">
        <Lines lines={problems} isProblem />
        <Button
          icon="magic"
          isPrimary
          disabled={draft !== settled || problems.length + lacking.length > 0}
          onClick={build}
        >
          Build
        </Button>
        {Boolean(draft.imported?.skipped.length) && (
          <Tick isOn={draft.allowsSkipped} onChange={(allowsSkipped) => form.change({ allowsSkipped })}>
            Build without the skipped alarms
          </Tick>
        )}
        <span class="packml-hint">
          {lacking.length > 0
            ? `Fill in ${lacking.join(", ")}.`
            : "Adds a tab to the editor, and deploys nothing."}
        </span>
      </div>
    </>
  );
}
