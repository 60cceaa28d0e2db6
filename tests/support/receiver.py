"""A webhook receiver on loopback."""

import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.outside import tool

SECRET = "whsec_dGVzdHMtb25seS10ZXN0cy1vbmx5LXRlc3Rz"


def certificate(folder, name, authority=None, host="IP:127.0.0.1"):
    """Writes name.pem and name.key: an authority's own, or a server's that `authority` signs."""
    command = f"req -x509 -newkey ed25519 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem"
    if authority:
        command += f" -CA {authority}.pem -CAkey {authority}.key"
        command += f" -addext subjectAltName={host} -addext basicConstraints=CA:FALSE"
    else:
        command += " -addext keyUsage=keyCertSign"
    subprocess.run([tool("openssl"), *command.split()], cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.pem"


@contextmanager
def receiver(*answers, certified=None):
    """Yields its URL and the calls so far. It gives each (status, headers) in turn, and then 204."""
    calls, waiting = [], list(answers)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((dict(self.headers), self.rfile.read(int(self.headers["Content-Length"]))))
            status, headers = waiting.pop(0) if waiting else (204, {})
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if certified:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certified, certified.with_suffix(".key"))
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"{'https' if certified else 'http'}://127.0.0.1:{server.server_port}/hook", calls
        server.shutdown()
