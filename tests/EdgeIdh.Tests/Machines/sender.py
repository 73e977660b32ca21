"""A dialysis machine made of python-hl7's client. Usage: sender.py PORT

Each line of standard input is a message, as a JSON string. Each is parsed and sent, and the answer's code is printed."""
import json
import sys

import hl7
from hl7.client import MLLPClient

with MLLPClient("127.0.0.1", int(sys.argv[1])) as client:
    for line in sys.stdin:
        message = hl7.parse(json.loads(line))
        answer = hl7.parse(client.send_message(message).decode().strip("\x0b\x1c\r"))
        answers_it = str(answer.segment("MSA")(2)) == str(message.segment("MSH")(10))
        print(answer.segment("MSA")(1) if answers_it else "another message's answer", flush=True)
