"""The commands that run the service. Each option is also a CELLWRIGHT_* variable."""

import socket
from dataclasses import replace
from typing import Any

import click

from cellwright.cli.arguments import Command, with_all
from cellwright_schemas.wire.faults import InputError
from cellwright_workers.jobs.logs import log_as_json
from cellwright_workers.jobs.settings import Settings, variable
from cellwright_workers.workflows.workflow import QUEUES

_redis_url = click.option("--redis-url", metavar="URL", help="An outside Redis, such as redis://host:6379/0.")


def _listens(command: Command) -> Command:
    return with_all(
        command,
        click.option("--host", help="Default 127.0.0.1."),
        click.option("--port", type=click.IntRange(0, 65535), help="Default 8080; 0 takes a free one."),
        click.option("--open-access", is_flag=True, default=None, help="Listen beyond loopback even without API keys."),
    )


@click.command()
@_listens
@click.option("--data-dir", help="Where the embedded Redis keeps its data.")
@_redis_url
def serve(**given: Any) -> None:
    """Run Redis, the gateway and both kinds of worker on this machine, until Ctrl-C."""
    from cellwright.cli.launcher import Launcher

    Launcher(_fit_to_listen(Settings.from_environment(**given), check_port=True)).run()


@click.command()
@_listens
@_redis_url
def gateway(**given: Any) -> None:
    """Run the HTTP gateway alone."""
    from cellwright.gateway.server import Server

    settings = _fit_to_listen(_with_redis(given), check_port=False)
    log_as_json("gateway")
    Server(settings).run()


@click.command()
@click.option("--queue", type=click.Choice(QUEUES), required=True, envvar=variable("queue"))
@click.option("--slots", type=click.IntRange(1), help="Steps at once. Default: one for each core if exact, else 1.")
@click.option("--threads", type=click.IntRange(1), help="Cores for each slot. Default: an equal share.")
@_redis_url
def worker(queue: str, slots: int | None, **given: Any) -> None:
    """Run one worker alone."""
    from cellwright_workers.jobs.worker import Worker

    settings = _with_redis({**given, f"{queue}_slots": slots})
    log_as_json(f"{queue} worker")
    Worker(settings, queue).run()


def _with_redis(given: dict[str, Any]) -> Settings:
    settings = Settings.from_environment(**given)
    if not settings.redis_url:
        raise InputError.at("--redis-url", f"Is required, here or as {variable('redis_url')}.")
    return settings


def _fit_to_listen(settings: Settings, check_port: bool) -> Settings:
    from cellwright.gateway.access import is_loopback

    if not (is_loopback(settings.host) or settings.api_keys or settings.open_access):
        raise InputError.at(
            "--host",
            f"Anyone who reaches {settings.host} could use the service. Set {variable('api_keys')}, "
            "or pass --open-access.",
        )
    if settings.webhook_hosts:
        _ = settings.webhook_key
    if not check_port and settings.port:
        return settings
    try:
        with socket.create_server(
            (settings.host, settings.port), family=socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        ) as probe:
            return replace(settings, port=probe.getsockname()[1])
    except OSError as error:
        raise InputError.at("--port", f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}.") from None


COMMANDS = (serve, gateway, worker)
