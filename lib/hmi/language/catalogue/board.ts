import type { Rows, SomeMessages } from "../rows";

export const BOARD_TEXTS = {
  Plant: ["工場", "工厂", "Werk"],
  Machines: ["機械", "机器", "Maschinen"],
  Shifts: ["シフト", "班次", "Schichten"],
  Compare: ["比較", "比较", "Vergleich"],
  "Part of the plant": ["工場の区域", "工厂区域", "Teil des Werks"],
  "Whole plant": ["工場全体", "全厂", "Ganzes Werk"],
  "Running: {count}": ["稼働: {count}", "运行：{count}", "Läuft: {count}"],
  "Down: {count}": ["停止: {count}", "停机：{count}", "Steht: {count}"],
  "Unknown: {count}": ["不明: {count}", "未知：{count}", "Unbekannt: {count}"],
  "No signal": ["信号なし", "无信号", "Kein Signal"],
  "Place clash": ["場所が重複", "位置冲突", "Ort doppelt"],
  "Claimed by {names}": ["使用中: {names}", "占用者：{names}", "Belegt von {names}"],
  "{count} s": ["{count}秒", "{count}秒", "{count} s"],
  "{count} min": ["{count}分", "{count}分钟", "{count} min"],
  "{count} h": ["{count}時間", "{count}小时", "{count} h"],
  "{count} d": ["{count}日", "{count}天", "{count} T"],
  "By OEE": ["OEE順", "按 OEE", "Nach OEE"],
  "By place": ["場所順", "按位置", "Nach Ort"],
  "No machine is known here yet. Machines appear when their summaries arrive.": [
    "機械はまだありません。サマリーが届くと表示されます。",
    "这里还没有机器。收到摘要后即会显示。",
    "Hier ist noch keine Maschine bekannt. Maschinen erscheinen, sobald ihre Meldungen eintreffen.",
  ],
  "The board has room for {count} machines. Some are not shown.": [
    "ボードに表示できる機械は{count}台までです。一部は表示されていません。",
    "看板最多显示 {count} 台机器。部分机器未显示。",
    "Das Board hat Platz für {count} Maschinen. Einige werden nicht gezeigt.",
  ],
  "The database has no records for this time.": [
    "この期間の記録はデータベースにありません。",
    "数据库中没有这段时间的记录。",
    "Die Datenbank hat für diese Zeit keine Daten.",
  ],
} satisfies Rows;

export const BOARD_MESSAGES = {
  boardNotRunning: [
    "ボードは動作していません。Node-RED でフローを開始するか、ボードのノードを修正してください。このページは自動的に再試行します",
    "看板未运行。请在 Node-RED 中启动流程，或更正看板节点。本页面会自动重试",
    "Das Board läuft nicht. Die Flows in Node-RED starten oder den Board-Node korrigieren. Diese Seite versucht es von selbst erneut",
  ],
  unknownBoardName: [
    "ボードは名前 {name} には応答しません。ボードのノードの Names に追加してください",
    "看板不响应名称 {name}：请将其加入看板节点的 Names",
    "Das Board hört nicht auf den Namen {name}: im Board-Node unter Names eintragen",
  ],
  databaseAway: [
    "データベースを読み取れません。原因は Node-RED のログにあります",
    "无法读取数据库。原因见 Node-RED 的日志",
    "Die Datenbank ist nicht lesbar. Das Log von Node-RED nennt die Ursache",
  ],
  databaseBusy: [
    "データベースは他のページに応答中です。このページは自動的に再試行します",
    "数据库正在响应其他页面。本页面会自动重试",
    "Die Datenbank antwortet gerade anderen Seiten. Diese Seite versucht es von selbst erneut",
  ],
  askLessOfPlant: [
    "データが多すぎます。期間を短くするか、工場の区域を選んでください",
    "数据过多。请缩短时间范围，或选择工厂区域",
    "Das sind zu viele Daten. Einen kürzeren Zeitraum oder einen Teil des Werks wählen",
  ],
  periodTooLong: [
    "{number}日以内を選んでください",
    "最多可选择 {number} 天",
    "Höchstens {number} Tage wählen",
  ],
} satisfies SomeMessages;
