# SPDX-License-Identifier: GPL-2.0
"""One sender's flow, and the usual messages about it in the RFCs' object order."""

from dataclasses import dataclass

from . import objects as o
from .message import (PATH, PATH_ERR, PATH_TEAR, RESV, RESV_CONF, RESV_ERR, RESV_TEAR, Message,
                      Obj)
from .packet import Packet


@dataclass(frozen=True)
class Flow:
    """Edit what these methods return with Message.swap(), plus(), before() and without()."""

    src: str
    dst: str
    session: Obj
    sender: Obj
    is_lsp: bool = False

    @classmethod
    def udp(cls, src: str, dst: str, port: int = 5004, src_port: int = 4000) -> "Flow":
        return cls(src, dst, o.session(dst, port), o.sender_template(src, src_port))

    @classmethod
    def lsp(cls, src: str, dst: str, tunnel: int = 1, lsp_id: int = 1) -> "Flow":
        return cls(src, dst, o.lsp_session(dst, tunnel, src), o.lsp_template(src, lsp_id), True)

    @property
    def filter(self) -> Obj:
        return o.as_filter(self.sender)

    def downstream(self, message: Message) -> Packet:
        """The packet of a Path or PathTear: sender to session, with Router Alert."""
        return Packet.of(self.src, self.dst, message, alert=True)

    def path(self, phop: str, *extra: Obj, lih: int = 0, refresh_ms: int = 30000) -> Message:
        """`extra` goes after TIME_VALUES, where an EXPLICIT_ROUTE belongs."""
        request = [o.label_request()] if self.is_lsp else []
        return Message(PATH, [self.session, o.hop(phop, lih), o.time_values(refresh_ms), *extra,
                              *request, self.sender, o.tspec()])

    def _descriptor(self, style: int, rate: float) -> list[Obj]:
        return [o.style(style), o.flowspec(rate)] + ([] if style == o.WF else [self.filter])

    def resv(self, nhop: str, *extra: Obj, lih: int = 0, refresh_ms: int = 30000,
             style: int = o.FF, rate: float = 125000, label: int = 1000) -> Message:
        """`extra` goes before STYLE."""
        labels = [o.label(label)] if self.is_lsp else []
        return Message(RESV, [self.session, o.hop(nhop, lih), o.time_values(refresh_ms), *extra,
                              *self._descriptor(style, rate), *labels])

    def path_tear(self, phop: str, lih: int = 0) -> Message:
        return Message(PATH_TEAR, [self.session, o.hop(phop, lih), self.sender, o.tspec()])

    def resv_tear(self, nhop: str, lih: int = 0, style: int = o.FF) -> Message:
        objects = [self.session, o.hop(nhop, lih), *self._descriptor(style, 0)]
        return Message(RESV_TEAR, objects).without(o.FLOWSPEC)

    def path_err(self, error: Obj, *extra: Obj) -> Message:
        return Message(PATH_ERR, [self.session, error, *extra, self.sender, o.tspec()])

    def resv_err(self, phop: str, error: Obj, *extra: Obj, lih: int = 0, style: int = o.FF,
                 rate: float = 125000) -> Message:
        return Message(RESV_ERR, [self.session, o.hop(phop, lih), error, *extra,
                                  *self._descriptor(style, rate)])

    def resv_conf(self, node: str, receiver: str, style: int = o.FF,
                  rate: float = 125000) -> Message:
        return Message(RESV_CONF, [self.session, o.error_spec(node, 0), o.resv_confirm(receiver),
                                   *self._descriptor(style, rate)])
