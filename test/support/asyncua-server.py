"""An asyncua server with the settings and the calls of ua-server.js, one JSON object a line."""
import asyncio
import json
import sys

from asyncua import Server, ua
from asyncua.common.callback import CallbackType


async def main(settings):
    server = Server()
    await server.init()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{settings['port']}")
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    folders, nodes, writes = {"": server.nodes.objects}, {}, []

    async def folder_of(name):
        parent, _, own = name.rpartition(".")
        if name not in folders:
            folders[name] = await (await folder_of(parent)).add_folder(ua.NodeId(name, 1), f"1:{own}")
        return folders[name]

    for name, variable in settings["variables"].items():
        parent, _, own = name.rpartition(".")
        kind = ua.VariantType[variable["type"]]
        node = await (await folder_of(parent)).add_variable(ua.NodeId(name, 1), f"1:{own}", variable["value"], kind)
        await node.set_writable()
        nodes[name] = node, kind

    def note(event, _dispatcher):
        if event.is_external:
            writes.extend([each.NodeId.Identifier, each.Value.Value.Value] for each in event.request_params.NodesToWrite)

    server.subscribe_server_callback(CallbackType.PreWrite, note)

    async def answer(call, args):
        if call == "writes":
            return writes
        node, kind = nodes[args[0]]
        if call == "get":
            return await node.read_value()
        await node.write_value(ua.Variant(args[1], kind))

    async with server:
        print(json.dumps({"id": "ready"}), flush=True)
        while line := await asyncio.to_thread(sys.stdin.readline):
            asked = json.loads(line)
            print(json.dumps({"id": asked["id"], "result": await answer(asked["call"], asked["args"])}), flush=True)


asyncio.run(main(json.loads(sys.stdin.readline())))
