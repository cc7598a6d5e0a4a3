// A plain node-opcua server that stands for a PLC. It shares no code with the product.
// Required, it runs in the test's process. As a program, it reads its settings and then calls, one JSON object a line.
const ua = require("node-opcua");

/**
 * `variables` maps a dotted name to `{type, value, readOnly, id}`. A list makes an array, and each name is the node id
 * `ns=1;s=<name>` unless it has an `id`. Each part before a dot is a folder.
 */
async function startServer({ port, folder, variables, users, limits, secure, anonymous = true }) {
  const store = new ua.OPCUACertificateManager({
    rootFolder: folder,
    automaticallyAcceptUnknownCertificate: true,
    disableFileWatchers: true,
  });
  const logins = [];
  const { None, Sign, SignAndEncrypt } = ua.MessageSecurityMode;
  const server = new ua.OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port,
    serverCertificateManager: store,
    userCertificateManager: store,
    securityModes: secure ? [None, Sign, SignAndEncrypt] : [None],
    securityPolicies: [secure ? ua.SecurityPolicy.Basic256Sha256 : ua.SecurityPolicy.None],
    allowAnonymous: anonymous,
    userManager: { isValidUser: (user, password) => logins.push(user) && users?.[user] === password },
    maxConnectionsPerEndpoint: 100,
    serverCapabilities: { maxSessions: 100, operationLimits: limits },
  });
  await server.initialize();
  const { addressSpace } = server.engine;
  const namespace = addressSpace.getOwnNamespace();
  const folders = new Map([["", addressSpace.rootFolder.objects]]);
  const nodes = new Map();
  const [writes, requests] = [[], []];
  const split = (name) => [name.split(".").slice(0, -1).join("."), name.split(".").at(-1)];

  function folderOf(name) {
    const [parent, browseName] = split(name);
    if (!folders.has(name))
      folders.set(name, namespace.addFolder(folderOf(parent), { browseName, nodeId: `s=${name}` }));
    return folders.get(name);
  }

  function set(name, value, status = "Good") {
    const { node, type, isArray } = nodes.get(name);
    const arrayType = isArray ? ua.VariantArrayType.Array : ua.VariantArrayType.Scalar;
    node.setValueFromSource({ dataType: type, arrayType, value }, ua.StatusCodes[status]);
  }

  function get(name) {
    const { value } = nodes.get(name).node.readValue().value;
    return nodes.get(name).isArray ? Array.from(value) : value;
  }

  function setWritable(name, isWritable) {
    const { node } = nodes.get(name);
    node.accessLevel = node.userAccessLevel = isWritable ? 3 : 1;
  }

  function add(name, { type, value, readOnly, id = `s=${name}`, isArray = Array.isArray(value) }) {
    if (nodes.has(name)) namespace.deleteNode(nodes.get(name).node);
    const [parent, browseName] = split(name);
    const componentOf = nodes.get(parent)?.node ?? folderOf(parent);
    const place = parent === "" ? { organizedBy: componentOf } : { componentOf };
    const valueRank = isArray ? 1 : -1;
    const node = namespace.addVariable({ ...place, browseName, nodeId: id, dataType: type, valueRank });
    nodes.set(name, { node, type, isArray });
    setWritable(name, !readOnly);
    set(name, value);
  }

  for (const [name, variable] of Object.entries(variables)) add(name, variable);
  server.on("request", (request) => {
    const list = request.nodesToRead ?? request.nodesToWrite ?? request.nodesToBrowse;
    if (list)
      requests.push([request.schema.name.replace("Request", ""), ...list.map(({ nodeId }) => nodeId.value)]);
    for (const { nodeId, value } of request.nodesToWrite ?? [])
      writes.push([nodeId.value, value.value.value]);
  });
  await server.start();
  return { server, port: server.endpoints[0].port, get, set, add, setWritable, writes, requests, logins };
}

async function serve() {
  // node-opcua's notes must not get between the answers.
  console.log = () => undefined;
  const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`);
  let plc;
  for await (const line of require("node:readline").createInterface(process.stdin)) {
    const { id = "ready", call, args, ...settings } = JSON.parse(line);
    plc ??= await startServer(settings);
    send({ id, result: typeof plc[call] === "function" ? plc[call](...args) : plc[call] });
  }
  process.exit();
}

if (require.main === module) void serve();

module.exports = { startServer };
