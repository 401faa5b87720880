# SPDX-License-Identifier: GPL-2.0
"""The agent's part, played by the test: the module's questions, and answers to them."""

from typing import NamedTuple

from . import ktap
from . import objects as o
from .capture import Receiver
from .flow import Flow
from .message import Message, Obj, join
from .module import ANSWER, ATTACH, QUESTION, Entry, Module
from .netlink import attr, attrs, number, text, u8, u16, u32
from .node import Node
from .packet import Family
from .relay import Rig

KINDS = ("admit", "reserve", "repair", "failed")
_WISHES = {"admit_all": 1, "receiver": 2, "border": 3}


class Question(NamedTuple):
    kind: str
    token: int
    entry: Entry
    reason: str | None = None
    error: Message | None = None


class Decider(Receiver[Question]):
    """Attached until the case ends. Answers go by another socket, so as to lose no question."""

    def __init__(self, node: Node, *wishes: str) -> None:
        with node.inside():
            self._client = Module()
        ktap.defer(self._client.close)
        self._module = node.module
        self.attach(*wishes)
        super().__init__(self._client.netlink.sock, f"{node.name}'s agent")

    def attach(self, *wishes: str) -> None:
        self._client.request(ATTACH, b"".join(attr(_WISHES[wish], b"") for wish in wishes))

    def _read(self) -> Question:
        data = self.sock.recv(1 << 17)
        ktap.eq(data[16], QUESTION, "the command of a question")
        raw = data[20:number(data[:4])]
        found = dict(attrs(raw))
        return Question(KINDS[number(found[20])], number(found[21]), Entry.parse(raw),
                        text(found[17]) if 17 in found else None,
                        Message.parse(found[22], verify=False) if 22 in found else None)

    def asked(self, kind: str) -> Question:
        question = self.recv()
        ktap.eq(question.kind, kind, "the question")
        return question

    def _answer(self, question: Question, payload: bytes) -> None:
        path = question.entry.message
        self._module.request(ANSWER, attr(1, bytes(path.one(o.SESSION)))
                             + attr(2, bytes(path.one(o.SENDER_TEMPLATE)))
                             + u32(17, KINDS.index(question.kind)) + u32(18, question.token)
                             + payload)

    def accept(self, question: Question, *route: Obj, label: int | None = None) -> None:
        self._answer(question, (attr(20, join(list(route))) if route else b"")
                     + (b"" if label is None else u32(19, label)))

    def refuse(self, question: Question, code: int, value: int, flags: int = 0,
               tlvs: bytes = b"") -> None:
        self._answer(question, u8(10, code) + u16(11, value) + u8(14, flags)
                     + (attr(15, tlvs) if tlvs else b""))

    def refuse_with(self, question: Question, error: Obj) -> None:
        self._answer(question, attr(16, bytes(error)))


class DecidedRig(Rig):
    """The diamond with an agent at r."""

    def __init__(self, fam: Family, *wishes: str, labels: str = "swap") -> None:
        super().__init__(fam)
        self.module = self.r.module
        self.module.set(labels=labels)
        self.agent = Decider(self.r, *wishes)

    def ask(self, flow: Flow, path: Message) -> Question:
        """Send a Path from a, which must be put to the agent."""
        self.a.send_down(flow, path)
        return self.agent.asked("admit")

    def admit(self, flow: Flow, *extra: Obj) -> Message:
        """As signal(), with the agent's consent."""
        path = self.a.path(flow, *extra)
        self.agent.accept(self.ask(flow, path))
        self.c.expect(self.c.down(flow, path))
        return path

    def grant(self, resv: Message, label: int = 16) -> Message:
        """Pass a Resv from c to a with the agent's label, and return it as it was sent."""
        self.c.send(resv)
        self.agent.accept(self.agent.asked("reserve"), label=label)
        self.a.expect(self.a.up(resv.swap(o.label(label))))
        return resv

    def establish(self, *extra: Obj) -> tuple[Message, Message]:
        """The Path and Resv of the rig's LSP, now up with label 16 swapped for 1000."""
        return self.admit(self.lsp, *extra), self.grant(self.c.resv(self.lsp))
