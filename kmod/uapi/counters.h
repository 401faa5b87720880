/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Every counter, as X(name, explanation). The names are the interface; their
 * order is not.
 */
#ifndef _UAPI_NF_RSVP_COUNTERS_H
#define _UAPI_NF_RSVP_COUNTERS_H

/* Why the codec rejects a message. */
#define RSVP_FAULTS(X) \
	X(malformed_truncated, "Shorter than the RSVP header, or than its length field says") \
	X(malformed_version, "The RSVP version is not 1") \
	X(malformed_length, "The length field is below 8, above 65504 or not a multiple of 4") \
	X(malformed_checksum, "The RSVP checksum is wrong") \
	X(malformed_object_length, "An object's length is below 4, unaligned or past the end") \
	X(malformed_object_size, "An object has the wrong size for its class and C-Type") \
	X(malformed_missing_object, "An object that this message type requires is absent") \
	X(malformed_duplicate_object, "An object that may appear once appears again") \
	X(malformed_flow_list, "The FLOWSPECs and FILTER_SPECs do not fit the style") \
	X(malformed_diagnostic, "A DIAGNOSTIC, ROUTE or DIAG_RESPONSE object is inconsistent") \
	X(malformed_bundle, "A Bundle holds another Bundle") \
	X(malformed_user_error, "Under strict: class 194 out of place, or code 33 without it") \
	X(malformed_address, "A hop, sender or receiver address is not a usable unicast one") \
	X(malformed_port, "A sender has a port though its session has none")

#define RSVP_COUNTERS(X) \
	X(rx_path, "Well-formed Path messages seen: received, forwarded or sent by a program") \
	X(rx_resv, "Well-formed Resv messages seen") \
	X(rx_path_err, "Well-formed PathErr messages seen") \
	X(rx_resv_err, "Well-formed ResvErr messages seen") \
	X(rx_path_tear, "Well-formed PathTear messages seen") \
	X(rx_resv_tear, "Well-formed ResvTear messages seen") \
	X(rx_resv_conf, "Well-formed ResvConf messages seen") \
	X(rx_dreq, "Well-formed Diagnostic Requests seen") \
	X(rx_drep, "Well-formed Diagnostic Replies seen") \
	X(rx_other, "Well-formed messages of any other type seen") \
	X(tx_path, "Path messages that the module sent") \
	X(tx_resv, "Resv messages that the module sent") \
	X(tx_path_err, "PathErr messages that the module sent") \
	X(tx_resv_err, "ResvErr messages that the module sent") \
	X(tx_path_tear, "PathTear messages that the module sent") \
	X(tx_resv_tear, "ResvTear messages that the module sent") \
	X(tx_resv_conf, "ResvConf messages that the module sent") \
	X(tx_dreq, "Diagnostic Requests that the module sent") \
	X(tx_drep, "Diagnostic Replies that the module sent, by RSVP or UDP") \
	X(tx_other, "Messages of any other type that the module sent") \
	X(tx_no_route, "Not sent: there is no unicast route to the neighbour or requester") \
	X(tx_too_big, "Not sent: the message would exceed 65504 bytes") \
	X(tx_failed, "Refused on the way out, by the firewall, IPsec policy or a full queue") \
	X(tx_no_key, "Not sent: the interface is keyed, and no key is usable for the neighbour") \
	X(passed, "Messages left untouched to IP or to a local program") \
	X(reassembled, "Messages that the module put together from IP fragments") \
	X(fragment_dropped, "IP fragments that were invalid, overlapped or found no room") \
	X(path_new, "Path state created") \
	X(path_changed, "Path state replaced by a different message") \
	X(path_refreshed, "Path state kept alive by an unchanged message") \
	X(path_torn, "Path state removed by a PathTear, or by a PathErr that says so") \
	X(path_expired, "Path state removed because refreshes stopped") \
	X(path_resent, "Paths sent from stored state, with none arriving") \
	X(resv_new, "Reservation state created") \
	X(resv_changed, "Reservation state replaced by a different message") \
	X(resv_refreshed, "Reservation state kept alive by an unchanged message") \
	X(resv_torn, "Reservation state removed or reduced by a ResvTear") \
	X(resv_expired, "Reservation state removed because refreshes stopped") \
	X(resv_resent, "Resvs sent from stored state, with none arriving") \
	X(no_state, "A tear or an error that matches no state") \
	X(wrong_hop, "A Resv, tear or error from the wrong interface or neighbour: ignored") \
	X(loop_ended, "Resvs and errors dropped as going round a ring of Path state") \
	X(limit_sessions, "New sessions refused at max-sessions") \
	X(limit_bytes, "State refused at max-bytes") \
	X(limit_interface, "State refused: the rest of the table is kept for other interfaces") \
	X(limit_senders, "State refused at the limit of senders or reservations in one session") \
	X(limit_burst, "Large amounts from stored state held back, at 1 MiB a second") \
	X(no_memory, "The kernel had no memory for a message or its state") \
	X(dreq_forwarded, "Requests sent upstream with this node's response added") \
	X(dreq_answered, "Requests that ended here and became the reply") \
	X(dreq_to_last_hop, "Requests passed on unanswered towards their LAST-HOP") \
	X(dreq_no_path_state, "Responses with R-error 1: no Path state for that sender") \
	X(dreq_too_big, "Responses with R-error 2: the request outgrew its Path MTU") \
	X(dreq_route_too_big, "Responses with R-error 4: the ROUTE object was emptied") \
	X(drep_fragments, "Reply fragments returned early to make room") \
	X(drep_forwarded, "Replies sent to the next address in their ROUTE") \
	X(drep_delivered, "Replies sent to the requester by UDP") \
	X(diag_rate_limited, "Requests and replies dropped by rate-limit") \
	X(diag_share_limited, "Requests and replies dropped by requester-share") \
	X(diag_disabled, "Requests and replies dropped because diagnostics are off") \
	X(diag_denied, "Requests and replies dropped: the requester is not in the allowed list") \
	X(diag_bad_requester, "Dropped: the requester is no address or port we may reply to") \
	X(diag_bad_route, "Dropped: the ROUTE's pointer is wrong, or it loops or omits this node") \
	X(refused_unknown_class, "Refused for an unknown class 0bbbbbbb (error 13)") \
	X(refused_unknown_ctype, "Refused for an unknown C-Type that matters here (error 14)") \
	X(refused_no_path, "Resvs refused: the session has no Path state (error 3)") \
	X(refused_no_sender, "Reservations refused: the sender has no Path state (error 4)") \
	X(refused_style_conflict, "Resvs refused: the session has another style (error 5)") \
	X(refused_unknown_style, "Resvs refused: the style is not FF, SE or WF (error 6)") \
	X(refused_sender_ports, "Paths refused: one sender with and without a port (error 8)") \
	X(refused_service_conflict, "Resvs refused: FLOWSPECs cannot be merged (error 21/1)") \
	X(refused_bad_ero, "Paths refused: unusable EXPLICIT_ROUTE (error 24/1)") \
	X(refused_bad_strict_hop, "Paths refused: the strict hop is not adjacent (error 24/2)") \
	X(refused_bad_loose_hop, "Paths refused: no route to the loose hop (error 24/3)") \
	X(refused_bad_initial_hop, "Paths refused: the route does not start here (error 24/4)") \
	X(refused_no_route, "Paths refused: no route to the destination (error 24/5)") \
	X(refused_loop, "The RECORD_ROUTE names this node (Path: error 24/7; Resv: dropped)") \
	X(refused_no_label, "LSPs refused under 'labels swap': no agent gave a label (24/9)") \
	X(refused_by_agent, "Paths and Resvs that the agent refused") \
	X(questions_asked, "Questions put to the agent") \
	X(questions_lost, "Questions that found no memory, or the agent's queue full") \
	X(questions_timed_out, "Paths and errors held for 3 s with no answer") \
	X(resv_waiting, "Resvs not sent upstream because the agent has yet to answer") \
	X(errors_held, "PathErrs held for the agent to repair") \
	X(errors_repeated, "PathErrs dropped because the same one is being held") \
	X(path_rerouted, "Paths that the agent sent another way") \
	X(crankback_hidden, "ERROR_SPECs that lost their detail at a boundary interface") \
	X(out_of_order, "Changes ignored: their MESSAGE_ID is older than that of the state") \
	X(srefresh_matched, "States kept alive by an Srefresh") \
	X(srefresh_unknown, "Identifiers in an Srefresh that match no state") \
	X(neighbour_lost, "Neighbours whose Hellos stopped") \
	X(neighbour_restarted, "Neighbours whose Hellos show a new instance") \
	X(limit_neighbours, "Hellos ignored, and neighbours not probed, with 1024 known") \
	X(integrity_signed, "Messages sent with an INTEGRITY object") \
	X(integrity_verified, "Messages whose digest and sequence number were right") \
	X(integrity_missing, "Dropped: no INTEGRITY object, where a key applies") \
	X(integrity_unknown_key, "Dropped: no usable key has that identifier") \
	X(integrity_bad_digest, "Dropped: the secret or algorithm differs, or it was altered") \
	X(integrity_replayed, "Dropped: the sequence number was seen before, or is too old") \
	X(integrity_no_handshake, "Dropped: the sender has yet to answer a challenge") \
	X(integrity_last_key, "Uses of a key after its end, as no other lives") \
	X(handshake_asked, "Integrity Challenges sent") \
	X(handshake_answered, "Integrity Responses sent") \
	X(handshake_done, "Integrity Responses accepted") \
	X(handshake_bad, "Dropped: a challenge or response with a missing, stale or wrong cookie") \
	X(handshake_limited, "Not sent: over 20 challenges or 100 responses a second for a key") \
	X(limit_key_senders, "Dropped: 256 addresses have used the key, or 4096 all keys") \
	X(rro_dropped, "RECORD_ROUTEs removed to fit the MTU (notice 25/1)") \
	X(interface_off, "Packets left to IP because their interface does not take part") \
	X(alarms_hidden, "ALARM_SPECs kept from leaving by a boundary interface") \
	X(user_errors_hidden, "USER_ERROR_SPECs removed or cut short at a boundary interface") \
	X(alarms_omitted, "Local alarms left out of a message that was full") \
	X(events_lost, "Events that found no memory, or a listener's queue full") \
	X(events_skipped_query, "Query events not made, above 200 a second") \
	X(events_skipped_error, "Error events not made, above 1000 a second") \
	X(events_skipped_malformed, "Malformed or unauthentic events not made, over 100 a second") \
	X(ip_bad_options, "Not relayed: the IP options are invalid or hold a source route") \
	X(ip_bad_source, "Dropped: a martian source address, or one that fails rp_filter") \
	X(ip_not_forwarding, "Not relayed: forwarding is off, or the frame was not unicast") \
	X(ip_policy, "Dropped by IPsec policy") \
	X(ip_ttl_expired, "Not relayed: the TTL ran out") \
	RSVP_FAULTS(X)

#endif /* _UAPI_NF_RSVP_COUNTERS_H */
