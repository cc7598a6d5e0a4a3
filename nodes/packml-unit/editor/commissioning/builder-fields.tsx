import type { ComponentChildren, VNode } from "preact";
import { BRANCHES, WORK_STATES } from "../../../../lib/packml/model/states";
import type { Question } from "../../../shared/connection-kind";
import { CONNECTION_KINDS, connectionKind } from "../../../shared/connection-kinds";
import type { Plc } from "../../../shared/editor/plc-usage/plcs";
import { connectionQuestions, linkQuestions, type Draft } from "./builder-draft";

export interface Form {
  draft: Draft;
  change: (changes: Partial<Draft>) => void;
}

type TextField = { [Name in keyof Draft]-?: Draft[Name] extends string ? Name : never }[keyof Draft];

interface FieldProps {
  name: string;
  label: string;
  value: string;
  hint?: string;
  choices?: readonly (readonly [value: string, text: string])[];
  onChange: (value: string) => void;
}

const ACCESS = { login: "Operate after a login", view: "View only", open: "Open: operate with no login" };

function Field({ name, label, value, hint, choices, onChange }: FieldProps): VNode {
  const kind =
    name === "password"
      ? ({ type: "password", autocomplete: "new-password" } as const)
      : ({ type: "text" } as const);
  return (
    <label class={`packml-field-${name}`}>
      {label}
      {choices ? (
        <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          {choices.map(([choice, text]) => (
            <option value={choice}>{text}</option>
          ))}
        </select>
      ) : (
        <input
          {...kind}
          value={value}
          placeholder={hint}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </label>
  );
}

function bound({ draft, change }: Form, name: TextField): Pick<FieldProps, "name" | "value" | "onChange"> {
  return { name, value: draft[name], onChange: (value) => change({ [name]: value }) };
}

function Questions({
  questions,
  draft: { answers },
  change,
}: Form & { questions: readonly Question[] }): VNode {
  return (
    <>
      {questions.map(({ name, value, choices, ...shown }) => (
        <Field
          {...{ ...shown, name }}
          value={answers[name] ?? value}
          choices={choices?.map((choice) => [choice, choice])}
          onChange={(answer) => change({ answers: { ...answers, [name]: answer } })}
        />
      ))}
    </>
  );
}

export function Tick(props: {
  isOn: boolean;
  onChange: (isOn: boolean) => void;
  children: ComponentChildren;
}): VNode {
  return (
    <label class="packml-tick">
      <input
        type="checkbox"
        checked={props.isOn}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

export function MachineFields({ plcs, plc, ...form }: Form & { plcs: readonly Plc[]; plc: Plc }): VNode {
  const choices = [
    ...CONNECTION_KINDS.map(({ type, make }) => [type, `New ${make} connection`] as const),
    ...plcs.map(({ id, label }) => [id, label] as const),
  ];
  // One make's port and first address are no use to another.
  const choose = (connection: string): void => {
    const kind = connectionKind(connection) ?? plcs.find(({ id }) => id === connection)?.kind ?? plc.kind;
    form.change({ connection, ...(kind !== plc.kind && { answers: {}, first: kind.samples.module }) });
  };
  return (
    <div class="packml-fields">
      <Field {...bound(form, "name")} label="Machine" hint="Case packer" />
      <Field {...bound(form, "connection")} label="PLC" choices={choices} onChange={choose} />
      <Questions {...form} questions={connectionQuestions(plc)} />
      <Field {...bound(form, "first")} label="First address" />
    </div>
  );
}

export function WorkFields({ draft, change }: Form): VNode {
  const states = BRANCHES.flat().filter((state) => WORK_STATES.includes(state));
  return (
    <div class="packml-ticks" role="group" aria-label="Modules have work in">
      <span>Modules have work in</span>
      {states.map((state) => (
        <Tick
          isOn={draft.states.includes(state)}
          onChange={(isOn) =>
            change({ states: states.filter((one) => (one === state ? isOn : draft.states.includes(one))) })
          }
        >
          {state}
        </Tick>
      ))}
    </div>
  );
}

export function OtherFields({ plc, ...form }: Form & { plc: Plc }): VNode {
  const { draft, change } = form;
  return (
    <div class="packml-fields">
      <Field {...bound(form, "timeout")} label="Timeout of work, s" />
      <Field {...bound(form, "access")} label="Panel" choices={Object.entries(ACCESS)} />
      {draft.access === "login" && <Field {...bound(form, "password")} label="Password" />}
      {draft.access === "open" && <b>Anyone who reaches the page can start the machine.</b>}
      <div class="packml-link-ticks">
        <Tick isOn={draft.hasLink} onChange={(hasLink) => change({ hasLink })}>
          Add a PLC link, which tells the PLC the state
        </Tick>
        {draft.hasLink && (
          <Tick isOn={draft.remoteCommands} onChange={(remoteCommands) => change({ remoteCommands })}>
            Take commands from the PLC, such as Start
          </Tick>
        )}
      </div>
      {draft.hasLink && <Questions {...form} questions={linkQuestions(plc)} />}
    </div>
  );
}
