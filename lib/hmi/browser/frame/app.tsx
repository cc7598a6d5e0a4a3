import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { english } from "../../../packml/messages/say";
import { reaches } from "../../level";
import type { Live } from "../connection";
import { Keyboard } from "../entry/keyboard";
import { Keypad } from "../entry/keypad";
import { language, t, tMessage, tName, tState } from "../language";
import { HaltKey } from "./command-key";
import type { ScreenProps } from "./controls";
import { Confirmation } from "./dialog";
import { Header } from "./header";
import { LanguageDialog } from "./language-dialog";
import { MessageLine } from "./message-line";
import { Navigation } from "./navigation";
import type { PageProps } from "./run-page";
import { ScreenBoundary } from "./screen-boundary";
import { useScreens } from "./screens";
import { LoginDialog, isLoggedIn, useBadgeReader } from "./session";
import { TapShield } from "./taps";
import { useDialogs } from "./use-dialogs";
import { useActivityReports, usePosts } from "./use-posts";

type AppProps = PageProps<Live>;

function Frame({ live, link: { lost }, connection, onLanguage }: AppProps & { live: Live }): VNode {
  const { current, screens } = useScreens(live);
  const { View, name, title } = current;
  const { notice, unconfirmed, ...posting } = usePosts(connection);
  const { stack, open, show, closeAll } = useDialogs();
  const { panel, model, status, beat, machine } = live;

  const pageTitle = `${tName(model.name)} · ${lost ? t("no connection") : tState(status.stateName)}`;
  useEffect(() => void (document.title = pageTitle), [pageTitle]);
  useEffect(() => posting.notify(""), [name]);
  useActivityReports(connection, isLoggedIn(live));
  useBadgeReader(connection, live, posting.notify);

  const props: ScreenProps = {
    ...posting,
    live,
    isLost: Boolean(lost),
    canOperate: beat.mayOperate && !lost,
    may: (level) => !lost && reaches(beat.level, level),
    get: (route, query, signal) => connection.get(route, query, signal),
    open,
    ask: (question) => open((close, now) => <Confirmation {...now} question={question} onClose={close} />),
    enterNumber: (entry) => open((close, now) => <Keypad entry={entry} live={now.live} onClose={close} />),
    enterText: (entry) => open((close) => <Keyboard entry={entry} onClose={close} />),
    logIn: () =>
      show((close, now) => <LoginDialog connection={connection} live={now.live} onClose={close} />),
  };
  const pickLanguage = (): void =>
    show((close) => <LanguageDialog languages={panel.languages} onChoose={onLanguage} onClose={close} />);
  const isGrey = Boolean(lost) || status.stale || machine.linkLost;

  return (
    <div class={`panel ${isGrey ? "grey" : ""}`}>
      <Header {...props} onLanguage={pickLanguage} />
      <MessageLine
        live={live}
        lost={lost}
        notice={notice}
        unconfirmed={unconfirmed}
        notify={props.notify}
        show={show}
      />
      <main>
        <section
          key={`${name} ${language()}`}
          class={`screen ${name}`}
          aria-label={t(title)}
          tabIndex={0}
          inert={stack.length > 0}
        >
          <ScreenBoundary>
            <View {...props} />
          </ScreenBoundary>
        </section>
        {stack.map(({ id, Draw }, index) => (
          <div key={id} hidden={index < stack.length - 1}>
            <ScreenBoundary>
              <Draw {...props} />
            </ScreenBoundary>
          </div>
        ))}
      </main>
      <footer>
        <Navigation live={live} screens={screens} current={name} show={show} closeAll={closeAll} />
        <div class="halts">
          <HaltKey {...props} command="Stop" />
          <HaltKey {...props} command="Abort" />
        </div>
      </footer>
      <TapShield />
    </div>
  );
}

/** A panel that is full has room for whoever logs in. */
function Splash({ link: { lost = english("connecting"), said }, connection }: AppProps): VNode {
  const [isLoggingIn, setLoggingIn] = useState(false);
  return (
    <main class="splash">
      <h1>PackML</h1>
      <p role="status">{tMessage(lost, said)}</p>
      {said?.code === "tooManyViewers" && !isLoggingIn && (
        <button class="key" onClick={() => setLoggingIn(true)}>
          {t("Log in")}
        </button>
      )}
      {isLoggingIn && <LoginDialog connection={connection} onClose={() => setLoggingIn(false)} />}
      <TapShield />
    </main>
  );
}

export function App(props: AppProps): VNode {
  const { live } = props.link;
  return live ? <Frame {...props} live={live} /> : <Splash {...props} />;
}
