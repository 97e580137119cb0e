"""Runs a Dask scheduler or worker on loopback: dask_node.py scheduler FILE, or worker ADDRESS."""

import asyncio
import sys
from pathlib import Path

from distributed import Scheduler, Worker

LOCAL = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def only_loopback(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] != "127.0.0.1":
        raise PermissionError(f"The test stays on loopback, and {arguments[1]} is not.")


async def serve(role, where):
    node = Scheduler(port=0, **LOCAL) if role == "scheduler" else Worker(where, nthreads=2, **LOCAL)
    async with node:
        if role == "scheduler":
            Path(where).write_text(node.address)
        await node.finished()


if __name__ == "__main__":
    sys.addaudithook(only_loopback)
    asyncio.run(serve(*sys.argv[1:]))
