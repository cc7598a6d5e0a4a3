"""pymodbus as unit 1, on a port of 127.0.0.1 or a serial port. A line of JSON on stdin reads or sets its memory."""
import asyncio
import json
import os
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

written = []


class Table(ModbusSequentialDataBlock):
    def __init__(self, name):
        super().__init__(0, [0] * 10000)
        self.name = name

    def setValues(self, address, values):
        written.extend([f"{self.name}{address + i}", int(value)] for i, value in enumerate(values))
        super().setValues(address, values)


async def main(place):
    tables = {name: Table(name) for name in ["HR", "IR", "C", "DI"]}
    unit = ModbusSlaveContext(hr=tables["HR"], ir=tables["IR"], co=tables["C"], di=tables["DI"], zero_mode=True)
    context = ModbusServerContext(slaves={1: unit}, single=False)
    if place.isdigit():
        server = ModbusTcpServer(context, address=("127.0.0.1", int(place)), allow_reuse_address=True)
        serving = asyncio.create_task(server.serve_forever())  # The loop alone would not keep it.
        await server.serving
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=place, baudrate=19200)
        await server.start()
    commands = asyncio.StreamReader()
    await asyncio.get_running_loop().connect_read_pipe(lambda: asyncio.StreamReaderProtocol(commands), sys.stdin)
    print("true", flush=True)
    while line := await commands.readline():
        table, number, value = json.loads(line)
        if table is None:
            print(json.dumps(written), flush=True)
            continue
        if value is not None:
            tables[table].values[number] = value
        print(int(tables[table].values[number]), flush=True)
    os._exit(0)


asyncio.run(main(sys.argv[1]))
