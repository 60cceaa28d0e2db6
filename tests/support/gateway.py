from benchmarks.harness import CELLWRIGHT, Service, eventually, free_port
from tests.support.outside import tool


def lone_gateway(folder, **settings):
    """With Debian's Redis and no worker, so that jobs stay queued."""
    port = free_port()
    service = Service(folder, redis_url=f"redis://127.0.0.1:{port}", gateway_processes=1, **settings)
    service.spawn(tool("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--dir", str(folder), "--save", "")
    service.spawn(*CELLWRIGHT, "gateway")
    eventually(service.load)
    return service
