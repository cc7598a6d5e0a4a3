import type { SomeMessages } from "../rows";

export const BUILT_IN_ALARM_MESSAGES = {
  timedOut: [
    "{path}が「{state}」で{number}秒のタイムアウト",
    "{path} 在“{state}”状态下 {number} 秒后超时",
    "{path}: Zeit im Zustand {state} nach {number} s überschritten",
  ],
  timedOutWaiting: [
    "{path}が「{state}」で{number}秒のタイムアウト（{path2}待ち）",
    "{path} 在“{state}”状态下等待 {path2}，{number} 秒后超时",
    "{path}: Zeit im Zustand {state} nach {number} s überschritten, wartet auf {path2}",
  ],
  linkLost: ["PLC通信断: {reason}", "PLC 通信中断：{reason}", "SPS-Verbindung verloren: {reason}"],
  stateOverwritten: ["状態が上書きされました", "状态被覆盖", "Zustand überschrieben"],
  plcRestarted: ["PLCが再起動しました", "PLC 已重启", "SPS neu gestartet"],
  plcFirstMet: [
    "「{state}」中にPLCと初めて接続しました",
    "在“{state}”状态下首次连上 PLC",
    "SPS erstmals im Zustand {state} erreicht",
  ],
  heartbeatGap: [
    "ゲートウェイのハートビートが途切れました",
    "网关心跳中断",
    "Lücke im Lebenszeichen des Gateways",
  ],
  noHeartbeat: ["ハートビートなし", "无心跳", "kein Lebenszeichen"],
  noAnswer: ["応答なし", "无应答", "keine Antwort"],
  linkRemoved: ["削除または無効化されました", "已被删除或禁用", "entfernt oder deaktiviert"],
  linkSettingsBad: ["設定が正しくありません", "其设置无效", "die Einstellungen sind ungültig"],
  unitSettingsBad: [
    "ユニットの設定が正しくありません: {reason}",
    "单元设置无效：{reason}",
    "Die Einstellungen der Einheit sind ungültig: {reason}",
  ],
  alarmSettingsBad: [
    "アラーム「{name}」の設定が正しくありません: {reason}",
    "报警“{name}”的设置无效：{reason}",
    "Die Einstellungen des Alarms {name} sind ungültig: {reason}",
  ],
  settingsBad: [
    "{source}の設定が正しくありません。{reason}",
    "{source}的设置无效。{reason}",
    "Ungültige Einstellungen: {source}. {reason}",
  ],
  namedAlarmTable: ["アラーム表 {name}", "报警表 {name}", "Alarmtabelle {name}"],
  alarmTable: ["アラーム表", "报警表", "Alarmtabelle"],
  namedInputLost: [
    "{source}の入力 {name} を読み取れません: {reason}",
    "无法读取 {source} 的输入 {name}：{reason}",
    "Der Eingang {name} von {source} ist nicht lesbar: {reason}",
  ],
  plcInputsLost: [
    "PLCを読み取れません: {reason}",
    "无法读取 PLC：{reason}",
    "Die SPS ist nicht lesbar: {reason}",
  ],
  inputLost: [
    "{source}の入力を読み取れません: {reason}",
    "无法读取 {source} 的输入：{reason}",
    "Der Eingang von {source} ist nicht lesbar: {reason}",
  ],
  inputNotReadYet: ["まだ読み取っていません", "尚未读取", "er wurde noch nicht gelesen"],
  notReadYet: ["未読み取り", "尚未读取", "noch nicht gelesen"],
  noReading: ["読み取り値が届きません", "未收到读数", "es kam kein Wert"],
  noMessageFor: [
    "{number}秒間メッセージが届いていません",
    "{number} 秒内未收到消息",
    "seit {number} s kam keine Nachricht",
  ],
  limitUnknown: [
    "しきい値「{name}」はこのユニットの数値パラメータではありません。行を修正するか、パラメータを追加してください",
    "限值“{name}”不是此单元的数值参数。请更正该行，或添加此参数",
    "der Grenzwert {name} ist kein Zahlenparameter dieser Einheit. Die Zeile korrigieren oder den Parameter anlegen",
  ],
  limitStale: [
    "PLCと通信できないため、しきい値「{name}」が不明です",
    "无法连接 PLC，限值“{name}”未知",
    "der Grenzwert {name} ist unbekannt, solange die SPS nicht erreichbar ist",
  ],
  noMessageHeld: [
    "{name} を含むメッセージがありません",
    "没有消息包含 {name}",
    "keine Nachricht enthielt {name}",
  ],
  readNodeDisabled: [
    "読み取りノードかその後のノードが無効です。有効にするか配線を外してください",
    "其读取节点或其后的节点已禁用。请启用，或删除连线",
    "sein Lese-Node oder einer danach ist deaktiviert. Aktivieren oder die Verbindung entfernen",
  ],
  deployFailed: [
    "Node-REDがデプロイを完了できませんでした: {reason}",
    "Node-RED 未能完成部署：{reason}",
    "Node-RED konnte die Flows nicht übernehmen: {reason}",
  ],
  deployTooSlow: [
    "{number}秒以上かかっています",
    "耗时已超过 {number} 秒",
    "es dauert länger als {number} s",
  ],
  notInstalled: ["{name} がインストールされていません", "未安装 {name}", "{name} ist nicht installiert"],
  moduleNotLoaded: [
    "モジュールを読み込めませんでした",
    "无法加载某个模块",
    "ein Modul ließ sich nicht laden",
  ],
  flowsStopped: ["フローが停止されました", "流程已停止", "die Flows wurden angehalten"],
  cpuStopped: [
    "CPUがSTOPのため、ビットが更新されません。RUNにしてください",
    "CPU 处于 STOP，位不再更新。请切换到 RUN",
    "die CPU ist in STOP, ihre Bits stehen still. Auf RUN schalten",
  ],
  commandWordAllOn: [
    "{name}の指令ワードがFFFFです。アドレスと、PLCが書き込む内容を確認してください。",
    "{name} 的命令字为 FFFF，不是有效命令。请检查地址以及 PLC 写入的内容。",
    "Das Befehlswort in {name} ist FFFF. Die Adresse prüfen, und was die SPS dort schreibt.",
  ],
  onCommandBit: [
    "{source}が、このモジュールの指令ワードのビット{number}（{name}）と重なっています。どちらかを移動してください。",
    "{source} 位于此模块命令字的第 {number} 位（{name}）。请移动其中一个。",
    "{source} liegt auf Bit {number} des Befehlsworts dieses Moduls ({name}). Eines von beiden verlegen.",
  ],
  onModuleFlag: [
    "{source}が、このモジュールのフラグ{name}と重なっています。どちらかを移動してください。",
    "{source} 位于此模块的标志 {name} 上。请移动其中一个。",
    "{source} liegt auf dem Flag {name} dieses Moduls. Eines von beiden verlegen.",
  ],
  inDoneWord: [
    "{source}が、このモジュールの完了ワードと重なっています。どちらかを移動してください。",
    "{source} 位于此模块的完成字中。请移动其中一个。",
    "{source} liegt im Fertigwort dieses Moduls. Eines von beiden verlegen.",
  ],
  onCommandTag: [
    "{source}が{name}と重なっています。どちらかを移動してください。",
    "{source} 位于 {name} 上。请移动其中一个。",
    "{source} liegt auf {name}. Eines von beiden verlegen.",
  ],
  doneWordOf: [
    "{name}のモジュールの完了ワード",
    "{name} 处模块的完成字",
    "Das Fertigwort des Moduls auf {name}",
  ],
  alarmAt: ["{name}のアラーム", "{name} 的报警", "Der Alarm auf {name}"],
  endCode: [
    "PLCが終了コード{name}を返しました: {reason}",
    "PLC 返回结束代码 {name}：{reason}",
    "Die SPS meldet Endcode {name}: {reason}",
  ],
  modbusException: [
    "機器がファンクション{number2}に例外{number}を返しました: {reason}",
    "设备对功能码 {number2} 返回异常 {number}：{reason}",
    "Das Gerät meldet Ausnahme {number} auf Funktion {number2}: {reason}",
  ],
  noConnectionChosen: [
    "接続がありません。このノードの設定で接続を選び、有効にしてください。",
    "没有连接。请在此节点的对话框中选择连接并启用。",
    "Keine Verbindung. Im Dialog dieses Knotens eine wählen und aktivieren.",
  ],
  settingNotNumber: [
    "{name}は{number}から{number2}までの数にしてください（現在は{value}）",
    "{name} 须为 {number} 到 {number2} 的数，而不是 {value}",
    "{name} muss eine Zahl von {number} bis {number2} sein, nicht {value}",
  ],
  settingNotWhole: [
    "{name}は{number}から{number2}までの整数にしてください（現在は{value}）",
    "{name} 须为 {number} 到 {number2} 的整数，而不是 {value}",
    "{name} muss eine ganze Zahl von {number} bis {number2} sein, nicht {value}",
  ],
  settingNotOneOf: [
    "{name}は{list}のいずれかにしてください（現在は{value}）",
    "{name} 须为 {list} 之一，而不是 {value}",
    "{name} muss eines von {list} sein, nicht {value}",
  ],
  plcAlarm: ["PLCアラーム {id}", "PLC 报警 {id}", "SPS-Alarm {id}"],
  unnamedAlarm: ["アラーム {id}", "报警 {id}", "Alarm {id}"],
  tooManyModules: [
    "ユニットのモジュールが{number}個あり、上限は{number2}個です。複数のユニットに分けてください",
    "此单元有 {number} 个模块，上限为 {number2}。请拆分为多个单元",
    "Die Einheit hat {number} Module, erlaubt sind {number2}. Auf mehrere Einheiten verteilen",
  ],
} satisfies SomeMessages;
