import type { SomeMessages } from "../rows";

/** Why a PLC did not take a command, or cannot be reached. */
export const PLC_MESSAGES = {
  outlookLinkDown: ["PLCとの通信が切れています", "PLC 通信已中断", "Die SPS-Verbindung ist unterbrochen"],
  linkDown: ["PLCとの通信が切れています", "PLC 通信已中断", "die SPS-Verbindung ist unterbrochen"],
  linkStopped: ["PLCリンクが停止されました", "PLC 链接已停止", "die SPS-Verbindung wurde beendet"],
  plcCompletesStates: [
    "状態の完了はPLCが行います",
    "状态由 PLC 自行完成",
    "die SPS schließt ihre Zustände selbst ab",
  ],
  layoutLacks: [
    "PLCリンクの割り付けに {name} がありません",
    "PLC 链接的地址布局中没有 {name}",
    "in der Belegung der SPS-Verbindung fehlt {name}",
  ],
  tooManyRequests: [
    "{number}件の要求がPLCを待っています",
    "有 {number} 个请求在等待 PLC",
    "{number} Anforderungen warten auf die SPS",
  ],
  commandKept: [
    "{reason}。{command}は保持され、可能になり次第送信されます",
    "{reason}；{command}已保留，将尽快发送",
    "{reason}; „{command}“ bleibt vorgemerkt und wird so bald wie möglich gesendet",
  ],
  commandLeftStanding: [
    "{reason}。{command}の要求はPLCに残してあります",
    "{reason}；{command}请求仍留在 PLC 中",
    "{reason}; „{command}“ bleibt dort anstehen",
  ],
  notCleared: [
    "PLCが{number} ms以内に {name} をクリアしませんでした",
    "PLC 未在 {number} ms 内清除 {name}",
    "die SPS hat {name} nicht binnen {number} ms gelöscht",
  ],
  notClearedWithdrawn: [
    "PLCが{number} ms以内に {name} をクリアしなかったため、要求を取り下げました",
    "PLC 未在 {number} ms 内清除 {name}，请求已撤回",
    "die SPS hat {name} nicht binnen {number} ms gelöscht; die Anforderung wurde zurückgezogen",
  ],
  notWrittenInTime: [
    "{number} ms以内に書き込めませんでした",
    "未能在 {number} ms 内写入",
    "das Schreiben gelang nicht binnen {number} ms",
  ],
  notFreeInTime: [
    "{number} ms以内に {name} が空きませんでした",
    "{name} 在 {number} ms 内未空闲",
    "{name} wurde nicht binnen {number} ms frei",
  ],
  displaced: [
    "{command}が優先されます。PLCが受け付け済みでなければ、要求は取り下げられます",
    "{command}优先；除非 PLC 刚已接受，否则请求将被撤回",
    "„{command}“ hat Vorrang; die Anforderung wird zurückgezogen, sofern die SPS sie nicht eben übernommen hat",
  ],
  connectionRefused: ["接続が拒否されました", "连接被拒绝", "Verbindung abgewiesen"],
  connectionLost: ["接続が切れました", "连接中断", "Verbindung verloren"],
  unknownHost: ["ホスト名が見つかりません", "主机名未知", "Hostname unbekannt"],
  localPortInUse: ["ローカルポートは使用中です", "本地端口被占用", "lokaler Port belegt"],
  noSuchPort: ["ポートがありません", "端口不存在", "Schnittstelle fehlt"],
  noPermission: ["権限がありません", "没有权限", "keine Berechtigung"],
  portInUse: ["ポートは使用中です", "端口被占用", "Schnittstelle belegt"],
  portLost: ["ポートが失われました", "端口丢失", "Schnittstelle verloren"],
  unreachable: ["到達できません", "无法访问", "nicht erreichbar"],
  noReply: ["応答なし", "无应答", "keine Antwort"],
  badReply: ["応答が不正です", "应答错误", "fehlerhafte Antwort"],
  replyLost: ["応答が失われました", "应答丢失", "Antwort verloren"],
  badAddress: ["アドレスが不正です", "地址错误", "ungültige Adresse"],
  queueFull: ["待ち行列が満杯です", "队列已满", "Warteschlange voll"],
  notTrusted: ["証明書が未承認です", "证书未受信任", "Zertifikat nicht bestätigt"],
  certificateChanged: ["証明書が変わりました", "证书已更改", "Zertifikat geändert"],
  gatewayNotTrusted: [
    "PLCがゲートウェイを信頼していません",
    "PLC 不信任网关",
    "Die SPS vertraut dem Gateway nicht",
  ],
  loginRefused: ["ログインが拒否されました", "登录被拒绝", "Anmeldung abgelehnt"],
  securityDiffers: [
    "セキュリティ設定が一致しません",
    "安全设置不一致",
    "Sicherheitseinstellungen passen nicht",
  ],
  serverAnswers: [
    "OPC UAサーバーの応答は{name}です。",
    "OPC UA 服务器应答 {name}。",
    "Der OPC-UA-Server antwortet mit {name}.",
  ],
  serverAnswersWithCure: [
    "OPC UAサーバーの応答は{name}です。{reason}",
    "OPC UA 服务器应答 {name}。{reason}",
    "Der OPC-UA-Server antwortet mit {name}. {reason}",
  ],
  notConnected: [
    "PLCに接続されていません。{reason}",
    "PLC 未连接。{reason}",
    "Die SPS ist nicht verbunden. {reason}",
  ],
  connectionClosed: [
    "PLCへの接続は閉じられました。",
    "与 PLC 的连接已关闭。",
    "Die Verbindung zur SPS wurde geschlossen.",
  ],
  peerRefused: [
    "{name} が接続を拒否しました（ECONNREFUSED）。{reason}",
    "{name} 拒绝了连接（ECONNREFUSED）。{reason}",
    "{name} hat die Verbindung abgewiesen (ECONNREFUSED). {reason}",
  ],
  checkPort: [
    "{reason}と、PLCがそれを {name} のMCプロトコル用に開いているかを確認してください。",
    "请检查{reason}，并确认 PLC 已为 {name} 的 MC 协议开放该端口。",
    "Prüfen: {reason}, und ob die SPS ihn für das MC-Protokoll über {name} öffnet.",
  ],
  portInHex: [
    "ポート（{number} は16進で {name}H）",
    "端口（{number} 的十六进制为 {name}H）",
    "den Port ({number} ist hexadezimal {name}H)",
  ],
  portMayBeHex: [
    "ポート（GX Works の {number} が16進なら 0x{name}、つまり {number2}）",
    "端口（若 GX Works 中的 {number} 为十六进制，请输入 0x{name}，即 {number2}）",
    "den Port (zeigt GX Works {number} hexadezimal, 0x{name} eingeben, also {number2})",
  ],
  cannotBeReached: [
    "{name} に到達できません（{reason}）。PLCの電源、ケーブル、IPアドレスを確認してください。",
    "无法访问 {name}（{reason}）。请检查 PLC 电源、电缆和 IP 地址。",
    "{name} ist nicht erreichbar ({reason}). Versorgung der SPS, Kabel und IP-Adresse prüfen.",
  ],
  noAnswerWithin: ["{number} ms以内に応答なし", "{number} ms 内无应答", "keine Antwort binnen {number} ms"],
  peerClosedWithHint: [
    "{name} が接続を閉じました。PLCが再起動したか、別のクライアントがポートを使用しています。{reason}",
    "{name} 关闭了连接。PLC 可能已重启，或端口被其他客户端占用。{reason}",
    "{name} hat die Verbindung geschlossen. Die SPS wurde vielleicht neu gestartet, oder ein anderer Client belegt den Port. {reason}",
  ],
  peerClosed: [
    "{name} が接続を閉じました。PLCが再起動したか、別のクライアントがポートを使用しています。",
    "{name} 关闭了连接。PLC 可能已重启，或端口被其他客户端占用。",
    "{name} hat die Verbindung geschlossen. Die SPS wurde vielleicht neu gestartet, oder ein anderer Client belegt den Port.",
  ],
  noReplyWithin: [
    "{name} から{number} ms以内に応答がありません。{reason}",
    "{name} 在 {number} ms 内无应答。{reason}",
    "Keine Antwort von {name} binnen {number} ms. {reason}",
  ],
  checkParameters: [
    "PLCのパラメータと照合してください: {reason}",
    "请对照 PLC 参数检查：{reason}",
    "Mit den Parametern der SPS vergleichen: {reason}",
  ],
  serialPortFailed: [
    "シリアルポート {name} の異常（{name2}）。{reason}",
    "串口 {name} 出错（{name2}）。{reason}",
    "Die Schnittstelle {name} ist ausgefallen ({name2}). {reason}",
  ],
  tickShareSocket: [
    "それがこのフローの接続なら、両方で Share socket を有効にしてください。",
    "若该客户端是这些流程中的连接，请在两处都勾选 Share socket。",
    "Gehört er zu diesen Flows, in beiden Verbindungen Share socket wählen.",
  ],
  followOnlyReads: [
    "追従ノードは読み取り専用です。commands を有効にしてください",
    "跟随节点仅读取：请启用其 commands",
    "der Follow-Node liest nur: seine Befehle einschalten",
  ],
  followStopped: ["追従ノードが停止されました", "跟随节点已停止", "der Follow-Node wurde beendet"],
  plcLacks: ["PLCに {name} がありません", "PLC 没有 {name}", "die SPS hat kein {name}"],
  plcOutOfReach: ["PLCに到達できなくなりました", "PLC 已无法访问", "die SPS ist nicht mehr erreichbar"],
  notActedOn: [
    "PLCが{number} ms以内に実行しませんでした",
    "PLC 未在 {number} ms 内执行",
    "die SPS hat nicht binnen {number} ms reagiert",
  ],
  notActedOnWithdrawn: [
    "PLCが{number} ms以内に実行しなかったため、要求を取り下げました",
    "PLC 未在 {number} ms 内执行，请求已撤回",
    "die SPS hat nicht binnen {number} ms reagiert; die Anforderung wurde zurückgezogen",
  ],
  keptForDeploy: [
    "デプロイのためPLC通信が切れています。この指令は保持され、復帰後に送信されます",
    "PLC 通信因部署而中断；此命令已保留，恢复后即发送",
    "die SPS-Verbindung ruht für eine Flow-Übernahme; der Befehl bleibt vorgemerkt und wird danach gesendet",
  ],
  notWritten: [
    "{name} は書き込まれていません: {reason}",
    "未写入 {name}：{reason}",
    "{name} nicht geschrieben: {reason}",
  ],
  checkCable: [
    "ケーブルとPLCの電源を確認してください。{reason}",
    "请检查电缆和 PLC 电源。{reason}",
    "Kabel und Versorgung der SPS prüfen. {reason}",
  ],
} satisfies SomeMessages;
