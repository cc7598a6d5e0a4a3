import "../../../hmi/browser/old-engines";
import "../../../hmi/browser/drawing/drawing.css";
import "../../../hmi/browser/styles/base.css";
import "../../../hmi/browser/styles/frame.css";
import "../../../hmi/browser/styles/dialogs.css";
import "../../../hmi/browser/styles/screens.css";
import "../../../hmi/browser/guests/history/history.css";
import { runPage } from "../../../hmi/browser/frame/run-page";
import type { BoardLive } from "../protocol";
import { App } from "./app";
import "./board.css";

runPage<BoardLive>((props) => <App {...props} />);
