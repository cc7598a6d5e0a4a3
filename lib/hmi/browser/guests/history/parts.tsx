import type { ComponentChildren, VNode } from "preact";
import type { Cell } from "../../../../csv/write";
import { Icon, type IconName } from "../../drawing/icon";
import { describeError } from "../../format";
import { t } from "../../language";
import type { HistoryProps, StopFilter } from "./context";
import { saveCsv } from "./csv";
import { datesText } from "./words";
import type { Asked } from "../../frame/use-answer";

export function IconKey(props: {
  icon: IconName;
  label: string;
  disabled?: boolean;
  onPress: () => void;
}): VNode {
  const { icon, label, disabled, onPress } = props;
  return (
    <button type="button" class="key" aria-label={label} title={label} disabled={disabled} onClick={onPress}>
      <Icon name={icon} />
    </button>
  );
}

export interface SectionProps {
  title: string;
  kind: string;
  /** Beside the title. */
  controls?: ComponentChildren;
  csv?: { of: HistoryProps; range: StopFilter; rows: () => Cell[][] | Promise<Cell[][]> };
  children: ComponentChildren;
}

/** A card whose title bar has room for keys. */
export function Section({ title, kind, controls, csv, children }: SectionProps): VNode {
  async function download({ of, range, rows }: NonNullable<typeof csv>): Promise<void> {
    try {
      saveCsv(`${of.live.model.name} ${title} ${datesText(range, of.overview.timeZone)}`, await rows());
    } catch (thrown) {
      of.notify(describeError(thrown));
    }
  }
  return (
    <div class={`card history-${kind}`}>
      <div class="history-title">
        <h2>{title}</h2>
        {controls}
        {csv && (
          <button
            type="button"
            class="history-csv"
            aria-label={`CSV: ${title}`}
            onClick={() => void download(csv)}
          >
            <Icon name="download" />
            CSV
          </button>
        )}
      </div>
      {children}
    </div>
  );
}

export function Note({ icon = "warning", children }: { icon?: IconName; children: string }): VNode {
  return (
    <p class={`card callout history-note ${icon === "warning" ? "pml-warn" : "pml-run"}`} role="status">
      <Icon name={icon} />
      {children}
    </p>
  );
}

/** Stands where an answer has failed, or has not come yet. */
export function Waiting({ asked: { answer, error } }: { asked: Asked<unknown> }): VNode | null {
  if (error) return <Note>{error}</Note>;
  return answer ? null : <p class="pml-empty">{t("Loading")}</p>;
}

export function MoreKey({ onPress }: { onPress: () => void }): VNode {
  return (
    <button type="button" class="key history-more" onClick={onPress}>
      {t("Show more")}
    </button>
  );
}

/** A row that leads somewhere, if it has `onPick`. Its key is for a keyboard; a finger may land anywhere on it. */
export function PickRow(props: {
  onPick?: () => void;
  name: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <tr class={props.onPick && "history-pick"} onClick={props.onPick}>
      <th scope="row">{props.onPick ? <button type="button">{props.name}</button> : props.name}</th>
      {props.children}
    </tr>
  );
}

/** The columns from `firstNumber` on are aligned as numbers. */
export function Head({
  titles,
  firstNumber = 1,
}: {
  titles: readonly string[];
  firstNumber?: number;
}): VNode {
  return (
    <thead>
      <tr>
        {titles.map((title, index) => (
          <th class={index >= firstNumber ? "number" : ""}>{title}</th>
        ))}
      </tr>
    </thead>
  );
}

/** Ends a list that may have more than it shows. */
export function ListEnd({
  answer,
  showMore,
}: {
  answer?: { hasMore: boolean };
  showMore?: () => void;
}): VNode | null {
  if (showMore) return <MoreKey onPress={showMore} />;
  return answer?.hasMore ? <p class="pml-empty">{t("There are more. Choose a shorter range.")}</p> : null;
}
