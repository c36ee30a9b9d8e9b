"""`hashigo run` with its monitor, as a script drives it."""

import http.client
import json
import re

from harness import PATIENCE, Running


class Monitored(Running):
    def __init__(self, case, *arguments, **options):
        super().__init__(case, [*arguments, "--modbus-tcp", "0", "--web", "0"], **options)
        self.web_port = int(re.search(r"monitor on http://127\.0\.0\.1:(\d+)/", self.banner).group(1))

    def ask(self, command, status=200, **arguments):
        connection = http.client.HTTPConnection("127.0.0.1", self.web_port, timeout=PATIENCE)
        try:
            connection.request("POST", f"/api/{command}", json.dumps(arguments))
            response = connection.getresponse()
            text = response.read().decode()
        finally:
            connection.close()
        self.case.assertEqual(response.status, status, text)
        return json.loads(text)

    def read(self, *names, **arguments):
        values = self.ask("read", names=names, **arguments)["values"]
        return [values[name] for name in names]

    def write(self, values, **arguments):
        self.ask("write", values=values, **arguments)
