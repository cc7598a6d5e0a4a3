import "./old-engines";
import "./drawing/drawing.css";
import "./styles/base.css";
import "./styles/frame.css";
import "./styles/dialogs.css";
import "./styles/machine.css";
import "./styles/line.css";
import "./styles/screens.css";
import "./styles/lists.css";
import "./entry/entry.css";
import "./styles/phone.css";
import "./styles/tiny.css";
import "./styles/print.css";
// After the style sheets, so that those of the guests' screens come last.
import type { Live } from "./connection";
import { App } from "./frame/app";
import { runPage } from "./frame/run-page";
import { clickOnTaps } from "./frame/taps";

clickOnTaps();
runPage<Live>((props) => <App {...props} />);
