import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { MachineTile, tileOf, type TileProps } from "../../../hmi/browser/drawing/machine-tile";
import { useSize } from "../../../hmi/browser/drawing/use-size";
import { t } from "../../../hmi/browser/language";
import { addressOfPanel } from "../../../hmi/browser/network/url";
import { HEADING_HEIGHT, isHeaded, layoutOf } from "../wall-layout";
import type { Machine } from "../protocol";
import { below, byPlace, commonPart, parentOf, titleOf } from "./places";

interface WallProps {
  machines: readonly Machine[];
  /** The board's own. */
  path: string;
  isLost: boolean;
}

function factsOf(machine: Machine, isLost: boolean): Omit<TileProps, "name"> {
  const unknown = { state: "Stopped", stateName: "" } as const;
  if (isLost) return { ...unknown, doubt: t("Unknown") };
  if (machine.is === "silent") return { ...unknown, doubt: t("No signal"), seconds: machine.seconds };
  if (machine.is === "clash") {
    const remark = t("Claimed by {names}", { names: machine.gateways.join(", ") });
    return { ...unknown, doubt: t("Place clash"), remark };
  }
  return { ...tileOf(machine), oee: machine.oee };
}

/** Each group has the machines of one parent, such as a line. */
function groupsOf(machines: readonly Machine[]): { part: string; machines: Machine[] }[] {
  const groups = new Map<string, Machine[]>();
  for (const machine of [...machines].sort((a, b) => byPlace(a.place, b.place))) {
    const part = parentOf(machine.place);
    groups.set(part, [...(groups.get(part) ?? []), machine]);
  }
  return [...groups]
    .sort(([a], [b]) => byPlace(a, b))
    .map(([part, members]) => ({ part, machines: members }));
}

/** Every machine's tile, as large as the screen allows. */
export function Wall({ machines, path, isLost }: WallProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [width, height] = useSize(box);
  const groups = groupsOf(machines);
  const sizes = groups.map((group) => group.machines.length);
  const whole = commonPart(machines.map(({ place }) => place));
  const { columns, rows, fontSize, tileHeight, isCompact, scrolls } = useMemo(
    () => layoutOf(sizes, { width, height, hasTitles: sizes.length > 1 }),
    [sizes.join(), width, height],
  );

  function tile(machine: Machine): VNode {
    const { place, panel } = machine;
    const href = machine.path === undefined ? panel || undefined : addressOfPanel(machine.path, path);
    return (
      <li
        key={place}
        data-place={place}
        class={isLost ? "" : machine.is}
        style={{ height: `${tileHeight}px` }}
      >
        <MachineTile
          name={below(place, parentOf(place))}
          href={href}
          isCompact={isCompact}
          width={width / columns / fontSize}
          height={tileHeight / fontSize}
          {...factsOf(machine, isLost)}
        />
      </li>
    );
  }

  return (
    <div class="wall" ref={box}>
      {machines.length === 0 && (
        <p class="pml-empty">
          {t("No machine is known here yet. Machines appear when their summaries arrive.")}
        </p>
      )}
      <div
        class={`wall-rows ${scrolls ? "scrolls" : ""}`}
        style={{ fontSize: `${fontSize}px` }}
        tabIndex={scrolls ? 0 : undefined}
      >
        {rows.map((row) => (
          <div class="wall-row">
            {row.map(({ group, from, count, headed }) => {
              const { part = "", machines: members = [] } = groups[group] ?? {};
              const title = titleOf(below(part, whole) || below(part, parentOf(part)));
              return (
                <section key={part} style={{ width: `${(100 * count) / columns}%` }}>
                  {isHeaded(row) && (
                    <div class="wall-title" style={{ height: `${HEADING_HEIGHT}em` }}>
                      {headed && title && (
                        <h2>
                          <bdi>{title}</bdi>
                        </h2>
                      )}
                    </div>
                  )}
                  <ul>{members.slice(from, from + count).map(tile)}</ul>
                </section>
              );
            })}
          </div>
        ))}
      </div>
    </div>
  );
}
