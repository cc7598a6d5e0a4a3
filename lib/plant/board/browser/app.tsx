import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Icon, type IconName } from "../../../hmi/browser/drawing/icon";
import { LanguageDialog } from "../../../hmi/browser/frame/language-dialog";
import { usePlace, usePlaceAmong } from "../../../hmi/browser/frame/place";
import type { PageProps } from "../../../hmi/browser/frame/run-page";
import { ScreenBoundary } from "../../../hmi/browser/frame/screen-boundary";
import { toggleTheme } from "../../../hmi/browser/frame/theme";
import { language, t, tMessage } from "../../../hmi/browser/language";
import { Tabs } from "../../../hmi/browser/screens/parts";
import type { Text } from "../../../hmi/language/catalogue";
import { english } from "../../../packml/messages/say";
import { MAX_MACHINES, liesIn, type BoardLive, type Machine } from "../protocol";
import { Compare } from "./compare";
import { commonPart, partsOf, titleOf } from "./places";
import { Wall } from "./wall";

const VIEWS = { machines: "Machines", compare: "Compare", stops: "Stops|list" } as const;
type View = keyof typeof VIEWS;

const TALLIES = {
  running: ["runs", "Running: {count}"],
  down: ["stop", "Down: {count}"],
  unknown: ["unknown", "Unknown: {count}"],
} satisfies Record<string, [IconName, Text]>;

function tallyOf(machine: Machine): keyof typeof TALLIES {
  if (machine.is !== "live" || machine.stale || machine.linkLost) return "unknown";
  return machine.state === "Execute" ? "running" : "down";
}

function Tallies({ machines }: { machines: readonly Machine[] }): VNode {
  return (
    <ul class="tallies">
      {Object.entries(TALLIES).map(([name, [icon, text]]) => (
        <li key={name}>
          <Icon name={icon} />
          {t(text, { count: machines.filter((machine) => tallyOf(machine) === name).length })}
        </li>
      ))}
    </ul>
  );
}

function Frame({ live, link, connection, onLanguage }: PageProps<BoardLive> & { live: BoardLive }): VNode {
  const { panel, plant } = live;
  const views = (panel.hasDatabase ? Object.keys(VIEWS) : ["machines"]) as View[];
  const [view, setView] = usePlaceAmong("view", views);
  const [part, setPart] = usePlace("part");
  const [isChoosing, setChoosing] = useState(false);
  const { lost, said } = link;
  const machines = plant.machines.filter(({ place }) => liesIn(place, part));
  const places = plant.machines.map(({ place }) => place);
  const parts = partsOf(places, part);
  const title = titleOf(part) || panel.title || titleOf(commonPart(places)) || t("Plant");
  const pageTitle = lost ? `${title} · ${t("no connection")}` : title;
  useEffect(() => void (document.title = pageTitle), [pageTitle]);
  const notice = lost
    ? t("{text}. Values are old.", { text: tMessage(lost, said) })
    : plant.isFull &&
      t("The board has room for {count} machines. Some are not shown.", { count: MAX_MACHINES });

  return (
    <div class="panel board">
      <header>
        <h1>{title}</h1>
        {!lost && <Tallies machines={machines} />}
        {views.length > 1 && (
          <Tabs
            label={t("Screens")}
            choices={views}
            chosen={view}
            nameOf={(one) => t(VIEWS[one])}
            onChoose={setView}
          />
        )}
        {parts.length > 0 && (
          <select
            aria-label={t("Part of the plant")}
            value={part}
            onChange={({ currentTarget }) => setPart(currentTarget.value)}
          >
            <option value="">{t("Whole plant")}</option>
            {parts.map((one) => (
              <option key={one} value={one}>
                {titleOf(one)}
              </option>
            ))}
          </select>
        )}
        <div class="tools">
          <button class="tool" aria-label={t("Language")} onClick={() => setChoosing(true)}>
            <Icon name="language" />
          </button>
          <button class="tool" aria-label={t("Switch between light and dark")} onClick={toggleTheme}>
            <Icon name="theme" />
          </button>
        </div>
      </header>
      <div role="status">
        {notice && (
          <p class="outage pml-warn">
            <Icon name="warning" />
            {notice}
          </p>
        )}
      </div>
      <main>
        <ScreenBoundary key={`${view} ${language()}`}>
          {view === "machines" ? (
            <Wall machines={machines} path={panel.path} isLost={Boolean(lost)} />
          ) : (
            <Compare
              view={view}
              part={part}
              onPart={setPart}
              live={live}
              get={(route, query, signal) => connection.get(route, query, signal)}
            />
          )}
        </ScreenBoundary>
        {isChoosing && (
          <LanguageDialog
            languages={panel.languages}
            onChoose={onLanguage}
            onClose={() => setChoosing(false)}
          />
        )}
      </main>
    </div>
  );
}

export function App(props: PageProps<BoardLive>): VNode {
  const { live, lost = english("connecting"), said } = props.link;
  if (live) return <Frame {...props} live={live} />;
  return (
    <main class="splash">
      <h1>PackML</h1>
      <p role="status">{tMessage(lost, said)}</p>
    </main>
  );
}
