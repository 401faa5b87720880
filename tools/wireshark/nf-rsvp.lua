-- SPDX-License-Identifier: GPL-2.0
--
-- A Wireshark plug-in for the parts of RSVP that Wireshark 4.0 leaves as hex: diagnostics
-- (RFC 2745), alarms (RFC 4783), user errors (RFC 5284) and crankback's routes (RFC 4920).
--
-- It runs after Wireshark's own dissector, wherever that found a message, and adds a tree of
-- its own. Every field's name starts with "nfrsvp.".

local proto = Proto("nfrsvp", "RSVP diagnostics, alarms and user errors")
local find_messages = Field.new("rsvp")

local HEADER_LEN, OBJECT_HEADER_LEN, TLV_HEADER_LEN = 8, 4, 4
local BUNDLE, ERROR_SPEC, ALARMS = 12, 6, 31 -- a message type, a class and an error code

-- Names

local diagnostic_types = { [8] = "DREQ", [9] = "DREP" }

local class_names = {
	[1] = "SESSION", [3] = "RSVP_HOP", [5] = "TIME_VALUES", [6] = "ERROR_SPEC", [7] = "SCOPE",
	[8] = "STYLE", [9] = "FLOWSPEC", [10] = "FILTER_SPEC", [11] = "SENDER_TEMPLATE",
	[12] = "SENDER_TSPEC", [13] = "ADSPEC", [15] = "RESV_CONFIRM", [16] = "LABEL",
	[19] = "LABEL_REQUEST", [20] = "EXPLICIT_ROUTE", [21] = "RECORD_ROUTE", [30] = "DIAGNOSTIC",
	[31] = "ROUTE", [32] = "DIAG_RESPONSE", [33] = "DIAG_SELECT", [192] = "SESSION_ASSOC",
	[194] = "USER_ERROR_SPEC", [196] = "ADMIN_STATUS", [197] = "LSP_ATTRIBUTES",
	[198] = "ALARM_SPEC", [207] = "SESSION_ATTRIBUTE",
}

local styles = { [0x0a] = "FF", [0x11] = "WF", [0x12] = "SE" }
local services = { "general", "guaranteed", [5] = "controlled load", [6] = "null" }
local impacts = { [0] = "unspecified", "non_service_affecting", "service_affecting" }
local severities = { [0] = "cleared", "indeterminate", "critical", "major", "minor", "warning" }

-- IANAItuProbableCause, as 'rsvpctl alarm causes' lists it: runs of names, by their first number.
local causes = {}
for first, names in pairs({
	[1] = [[aIS callSetUpFailure degradedSignal farEndReceiverFailure framingError lossOfFrame
		lossOfPointer lossOfSignal payloadTypeMismatch transmissionError
		remoteAlarmInterface excessiveBER pathTraceMismatch unavailable signalLabelMismatch
		lossOfMultiFrame receiveFailure transmitFailure modulationFailure
		demodulationFailure broadcastChannelFailure connectionEstablishmentError
		invalidMessageReceived localNodeTransmissionError remoteNodeTransmissionError
		routingFailure]],
	[51] = [[backplaneFailure dataSetProblem equipmentIdentifierDuplication
		externalIFDeviceProblem lineCardProblem multiplexerProblem nEIdentifierDuplication
		powerProblem processorProblem protectionPathFailure receiverFailure
		replaceableUnitMissing replaceableUnitTypeMismatch synchronizationSourceMismatch
		terminalProblem timingProblem transmitterFailure trunkCardProblem
		replaceableUnitProblem realTimeClockFailure antennaFailure batteryChargingFailure
		diskFailure frequencyHoppingFailure iODeviceError lossOfSynchronisation
		lossOfRedundancy powerSupplyFailure signalQualityEvaluationFailure tranceiverFailure
		protectionMechanismFailure protectingResourceFailure]],
	[101] = [[airCompressorFailure airConditioningFailure airDryerFailure batteryDischarging
		batteryFailure commercialPowerFailure coolingFanFailure engineFailure
		fireDetectorFailure fuseFailure generatorFailure lowBatteryThreshold pumpFailure
		rectifierFailure rectifierHighVoltage rectifierLowFVoltage ventilationsSystemFailure
		enclosureDoorOpen explosiveGas fire flood highHumidity highTemperature highWind
		iceBuildUp intrusionDetection lowFuel lowHumidity lowCablePressure lowTemperatue
		lowWater smoke toxicGas coolingSystemFailure externalEquipmentFailure
		externalPointFailure]],
	[151] = [[storageCapacityProblem memoryMismatch corruptData outOfCPUCycles
		sfwrEnvironmentProblem sfwrDownloadFailure lossOfRealTimel
		applicationSubsystemFailure configurationOrCustomisationError databaseInconsistency
		fileError outOfMemory softwareError timeoutExpired underlayingResourceUnavailable
		versionMismatch]],
	[201] = [[bandwidthReduced congestion excessiveErrorRate excessiveResponseTime
		excessiveRetransmissionRate reducedLoggingCapability]],
	[500] = [[adapterError applicationSubsystemFailture bandwidthReducedX733
		callEstablishmentError communicationsProtocolError communicationsSubsystemFailure
		configurationOrCustomizationError congestionX733 coruptData cpuCyclesLimitExceeded
		dataSetOrModemError degradedSignalX733 dteDceInterfaceError enclosureDoorOpenX733
		equipmentMalfunction excessiveVibration fileErrorX733 fireDetected framingErrorX733
		heatingVentCoolingSystemProblem humidityUnacceptable inputOutputDeviceError
		inputDeviceError lanError leakDetected localNodeTransmissionErrorX733
		lossOfFrameX733 lossOfSignalX733 materialSupplyExhausted multiplexerProblemX733
		outOfMemoryX733 ouputDeviceError performanceDegraded powerProblems
		pressureUnacceptable processorProblems pumpFailureX733 queueSizeExceeded
		receiveFailureX733 receiverFailureX733 remoteNodeTransmissionErrorX733
		resourceAtOrNearingCapacity responseTimeExecessive retransmissionRateExcessive
		softwareErrorX733 softwareProgramAbnormallyTerminated softwareProgramError
		storageCapacityProblemX733 temperatureUnacceptable thresholdCrossed
		timingProblemX733 toxicLeakDetected transmitFailureX733 transmiterFailure
		underlyingResourceUnavailable versionMismatchX733]],
	[600] = [[authenticationFailure breachOfConfidentiality cableTamper delayedInformation
		denialOfService duplicateInformation informationMissing
		informationModificationDetected informationOutOfSequence keyExpired
		nonRepudiationFailure outOfHoursActivity outOfService proceduralError
		unauthorizedAccessAttempt unexpectedInformation]],
	[1024] = [[other]],
}) do
	local number = first

	for name in names:gmatch("%S+") do
		causes[number], number = name, number + 1
	end
end

-- Fields

local fields = {}

local function field(kind, name, label, ...)
	fields[#fields + 1] = ProtoField[kind]("nfrsvp." .. name, label, ...)
	return fields[#fields]
end

-- Each of these makes an item of a layout: a field, and its size in bytes.
local function uint(size, name, label, names, mask)
	return { field("uint" .. 8 * size, name, label, base.DEC, names, mask), size }
end

local function flag(size, name, label, mask)
	return { field("bool", name, label, 8 * size, nil, mask), size }
end

local function ipv4(name, label)
	return { field("ipv4", name, label), 4 }
end

-- NAME and NAME6, by the address's size.
local function address(name, label)
	return { [4] = ipv4(name, label), [16] = { field("ipv6", name .. "6", label), 16 } }
end

local function reserved(size)
	return { nil, size }
end

-- Items that share the same bytes.
local function bits(...)
	return { nil, (...)[2], parts = { ... } }
end

local f = {
	type = uint(1, "type", "Message type", diagnostic_types),
	class = uint(1, "class", "Class", class_names),
	ctype = uint(1, "ctype", "C-Type"),
	data = field("bytes", "data", "Data"),
	select_class = uint(1, "select.class", "Class", class_names),
	select_ctype = uint(1, "select.ctype", "C-Type (0 is any)"),
	route_node = address("route.node", "Node"),
	outgoing = address("response.outgoing", "Outgoing interface"),
	style = uint(3, "style", "Style", styles),
	service = uint(1, "service", "Service", services),
	reserved_rate = field("double", "reserved_bps", "Reserved rate (bit/s)"),
	sender_rate = field("double", "sender_bps", "Sender's rate (bit/s)"),
	error_code = uint(1, "error.code", "Error code"),
	error_value = uint(2, "error.value", "Error value"),
	cause = uint(2, "alarm.cause", "Probable cause", causes),
	description_len = uint(1, "user_error.length", "Description's length"),
	description = field("string", "user_error.description", "Description"),
	user_subobject = uint(1, "user_error.subobject", "Type"),
	tlv_type = uint(2, "tlv.type", "Type"),
	tlv_address = address("tlv.address", "Address"),
	count = uint(4, "alarm.count", "Reference count"),
	time = field("absolute_time", "alarm.time", "Global timestamp", base.UTC),
	text = field("string", "alarm.text", "Error string"),
	hop = bits(flag(1, "ero.loose", "Loose", 0x80), uint(1, "ero.type", "Type", nil, 0x7f)),
	hop_address = address("ero.address", "Address"),
	hop_label = uint(4, "ero.label", "Label"),
	prefix_len = uint(1, "ero.prefix_len", "Prefix length"),
}

local malformed = ProtoExpert.new("nfrsvp.malformed", "Malformed", expert.group.MALFORMED,
				  expert.severity.ERROR)
local ignored = ProtoExpert.new("nfrsvp.ignored", "To be ignored", expert.group.PROTOCOL,
				expert.severity.NOTE)

-- A reader walks over some bytes of a packet, and adds what it reads to a tree. It gives out no
-- byte beyond its end, and stops at the first damage, which it marks.

local Reader = {}
Reader.__index = Reader

local function reader(range, tree)
	return setmetatable({ range = range, tree = tree, at = 0, left = range:len() }, Reader)
end

function Reader:fail(reason, ...)
	if not self.failed then
		self.tree:add_proto_expert_info(malformed, "Malformed: " .. reason:format(...))
	end
	self.failed, self.left = true, 0
end

function Reader:peek(offset, size)
	return self.range(self.at + offset, size):uint()
end

-- The next bytes, or nil if there are too few. The size must not be 0.
function Reader:take(size)
	if size > self.left then
		return self:fail("%d bytes are needed, and %d are left", size, self.left)
	end
	self.at, self.left = self.at + size, self.left - size
	return self.range(self.at - size, size)
end

-- Read a layout. Returns the bytes of its last item, or nil if it does not fit.
function Reader:read(...)
	local range

	for _, item in ipairs({ ... }) do
		item = item[self.address_len] or item
		range = self:take(item[2])
		for _, part in ipairs(range and item.parts or { item }) do
			if range and part[1] then
				self.tree:add(part[1], range)
			end
		end
	end
	return range
end

-- Give the next bytes a subtree and a reader of their own.
function Reader:enter(size, label)
	local range = self:take(size)

	return reader(range, self.tree:add(range, label))
end

-- Wireshark escapes a string field, but not a label: text from the network goes only here.
function Reader:text(text_field, size)
	local range = size > 0 and self:take(size)

	if range then
		self.tree:add_packet_field(text_field, range, ENC_UTF_8)
	end
end

function Reader:note(text)
	self.tree:append_text(", " .. text)
end

-- Read all that is left by a format: its layout, then its function. With none, it is hex.
function Reader:format(format)
	if format then
		self.address_len = format.address_len
		self:read(table.unpack(format))
	end
	if format and format.rest and not self.failed then
		format.rest(self)
	elseif not format and self.left > 0 then
		self.tree:add(f.data, self:take(self.left))
	end
	if self.left > 0 then
		self:fail("%d bytes are left over", self.left)
	end
end

-- The size of the next element, from the length field at an offset; nil at the end, or if wrong.
function Reader:next_size(what, offset, width, unit)
	if self.left == 0 then
		return nil
	elseif self.left < 4 then
		return self:fail("%d bytes are too few for %s", self.left, what)
	end
	local size = self:peek(offset, width)

	if size < 4 or size % unit ~= 0 or size > self.left then
		return self:fail("%s has length %d, with %d bytes left", what, size, self.left)
	end
	return size
end

function Reader:sizes(...)
	local how = { ... }

	return function() return self:next_size(table.unpack(how)) end
end

function Reader:skip_padding(size)
	if size % 4 ~= 0 and self.left > 0 then
		self:take(math.min(-size % 4, self.left))
	end
end

-- The formats of two C-Types or types in a row, which differ only in the size of an address.
local function in_both_families(formats, first, format)
	for i, len in ipairs({ 4, 16 }) do
		formats[first + i - 1] = {
			name = format.name, address_len = len, rest = format.rest,
			table.unpack(format)
		}
	end
	return formats
end

local function read_object(r, size, classes)
	local class, ctype = r:peek(2, 1), r:peek(3, 1)
	local object = r:enter(size, class_names[class] or "Class " .. class)

	object:read(reserved(2), f.class, f.ctype)
	object:format(classes[class] and classes[class][ctype])
end

local function read_objects(r, classes)
	for size in r:sizes("an object", 0, 2, 4) do
		read_object(r, size, classes)
	end
end

-- Explicit route subobjects: RFC 3209 4.3.3, RFC 3473 5.1 and RFC 3477 4

local hops = in_both_families({
	[3] = { name = "Label", flag(1, "ero.upstream", "Upstream", 0x80), reserved(1),
		rest = function(r) r:format(r.left == 4 and { f.hop_label } or nil) end },
	[4] = { name = "Unnumbered interface", reserved(2), ipv4("ero.router_id", "Router ID"),
		uint(4, "ero.interface_id", "Interface ID") },
	[32] = { name = "Autonomous system", uint(2, "ero.as", "AS number") },
}, 1, { name = "Prefix", f.hop_address, f.prefix_len, reserved(1) })

local function read_route(r)
	for size in r:sizes("a subobject", 1, 1, 4) do
		local format = hops[r:peek(0, 1) % 0x80]
		local hop = r:enter(size, format and format.name or "Subobject")

		hop:read(f.hop, reserved(1))
		hop:format(format)
	end
end

-- The TLVs of IF_ID objects: RFC 3471 9.1.1, RFC 4920 6.2 and RFC 4783 3.1.1

local function read_count(r)
	local count = r:read(f.count)

	if count and count:uint() == 0 then
		r.tree:add_proto_expert_info(ignored, "A reference count of 0 is ignored")
	end
end

local function read_time(r)
	local seconds = r:take(4)

	if seconds then
		r.tree:add(f.time, seconds, NSTime.new(seconds:uint(), 0))
	end
end

local tlvs = in_both_families({
	[3] = { name = "IF_INDEX", f.tlv_address[4], uint(4, "tlv.interface_id", "Interface ID") },
	[12] = { name = "ERO_CONTEXT", rest = read_route },
	[13] = { name = "ERO_NEXT_CONTEXT", rest = read_route },
	[25] = { name = "PROPOSED_ERO", rest = read_route },
	[512] = { name = "REFERENCE_COUNT", rest = read_count },
	[513] = { name = "SEVERITY", reserved(2), uint(1, "alarm.impact", "Impact", impacts, 0x0f),
		  uint(1, "alarm.severity", "Severity", severities) },
	[514] = { name = "GLOBAL_TIMESTAMP", rest = read_time },
	[515] = { name = "LOCAL_TIMESTAMP", uint(4, "alarm.local_time", "Local timestamp (s)") },
	[516] = { name = "ERROR_STRING", rest = function(r) r:text(f.text, r.left) end },
}, 1, { name = "Interface", f.tlv_address })

-- With only_known, leave out those that Wireshark has shown already.
local function read_tlvs(r, only_known)
	for size in r:sizes("a TLV", 2, 2, 1) do
		local kind = r:peek(0, 2)

		if tlvs[kind] or not only_known then
			local tlv = r:enter(size, tlvs[kind] and tlvs[kind].name or "TLV " .. kind)

			tlv:read(f.tlv_type, reserved(TLV_HEADER_LEN - 2))
			tlv:format(tlvs[kind])
		else
			r:take(size)
		end
		r:skip_padding(size)
	end
end

-- ERROR_SPEC (RFC 3473 8.2), ALARM_SPEC (RFC 4783 3.1) and USER_ERROR_SPEC (RFC 5284 3)

local error_node, error_flags = address("error.node", "Node"), uint(1, "error.flags", "Flags")

local function if_id_error(only_known)
	return in_both_families({}, 3, { error_node, error_flags, rest = function(r)
		local code = r:read(f.error_code)
		local is_alarm = code and code:uint() == ALARMS
		local value = r:read(is_alarm and f.cause or f.error_value)

		if is_alarm and value then
			r:note(causes[value:uint()] or "cause " .. value:uint())
		end
		read_tlvs(r, only_known)
	end })
end

local user_value = uint(2, "user_error.value", "User error value")

local user_error = {
	uint(4, "user_error.enterprise", "Enterprise number"),
	uint(1, "user_error.sub_org", "Sub-organisation"),
	rest = function(r)
		local len = r:read(f.description_len)

		if not r:read(user_value) then
			return
		end
		r:text(f.description, len:uint())
		r:skip_padding(len:uint())
		for size in r:sizes("a subobject", 1, 1, 4) do
			local subobject = r:enter(size, "Subobject")

			subobject:read(f.user_subobject, reserved(1))
			subobject:format(nil)
		end
	end,
}

-- The objects inside those of RFC 2745

-- C-Types 1 and 2 have a port (RFC 2205 A.9), and 7 and 8 an LSP ID (RFC 3209 4.6.2).
local function endpoint(name, label)
	local addr = address(name, label)
	local plain = { addr, reserved(2), uint(2, name .. "_port", "Port") }
	local lsp = { addr, reserved(2), uint(2, name .. "_lsp_id", "LSP ID") }

	return in_both_families(in_both_families({}, 1, plain), 7, lsp)
end

-- RFC 2210 3. Guaranteed service sets aside its RSpec's rate, and the others the token bucket's.
local function intserv(rate_field)
	local TOKEN_BUCKET, RSPEC = 127, 130

	return { [2] = { reserved(4), f.service, reserved(3), rest = function(r)
		local rate

		while r.left > 0 do
			local header = r:take(4)
			local id, words = header(0, 1):uint(), header(2, 2):uint()
			local value = words > 0 and r:take(4 * words)

			if value and (id == RSPEC or id == TOKEN_BUCKET and not rate) then
				rate = value(0, 4)
			end
		end
		if rate then
			r.tree:add(rate_field, rate, 8 * rate:float())
		end
	end } }
end

local sender, requester = endpoint("sender", "Sender"), endpoint("requester", "Requester")
local alarm_spec = if_id_error(false)

local response_objects = {
	[8] = { { reserved(1), f.style } },
	[9] = intserv(f.reserved_rate),
	[10] = endpoint("filter", "Sender"),
	[11] = sender,
	[12] = intserv(f.sender_rate),
	[20] = { { rest = read_route } },
	[194] = { user_error },
	[198] = alarm_spec,
}

-- RFC 2745 3.3 to 3.6

local diagnostic = {
	uint(1, "diag.max_hops", "Max-RSVP-hops"),
	uint(1, "diag.hop_count", "RSVP-hop-count"),
	flag(2, "diag.more_fragments", "More fragments", 0x0001),
	uint(4, "diag.request_id", "Request ID"),
	uint(2, "diag.path_mtu", "Path MTU"),
	uint(2, "diag.fragment_offset", "Fragment offset"),
	address("diag.last_hop", "LAST-HOP"),
	rest = function(r)
		for _, classes in ipairs({ { [11] = sender }, { [10] = requester } }) do
			local size = r:next_size("an object", 0, 2, 4)

			if not size then
				return r:fail("the sender or the requester is missing")
			end
			read_object(r, size, classes)
		end
	end,
}

local function read_selection(r)
	while r.left > 0 do
		if r.left == 2 and r:peek(0, 2) == 0 then
			r:take(2) -- the padding of an odd list
		else
			r:read(f.select_class, f.select_ctype)
		end
	end
end

local route = {
	reserved(3), uint(1, "route.pointer", "R-pointer"),
	rest = function(r)
		while r.left > 0 do
			r:read(f.route_node)
		end
	end,
}

local response = {
	uint(2, "response.arrival_seconds", "Arrival, NTP seconds modulo 65536"),
	uint(2, "response.arrival_fraction", "Arrival, 65536ths of a second"),
	address("response.incoming", "Incoming interface"),
	f.outgoing,
	address("response.previous_hop", "Previous hop"),
	uint(1, "response.d_ttl", "D-TTL"),
	bits(flag(1, "response.merged", "Merged", 0x80),
	     uint(1, "response.r_error", "R-error", nil, 0x70),
	     flag(1, "response.route_too_big", "ROUTE too big", 0x40),
	     flag(1, "response.too_big", "Packet too big", 0x20),
	     flag(1, "response.no_path_state", "No Path state", 0x10),
	     uint(1, "response.k", "K", nil, 0x0f)),
	uint(2, "response.timer", "Refresh period (s)"),
	rest = function(r)
		local outgoing = r.range(OBJECT_HEADER_LEN + 4 + r.address_len, r.address_len)

		r:note(tostring(r.address_len == 4 and outgoing:ipv4() or outgoing:ipv6()))
		read_objects(r, response_objects)
	end,
}

-- Messages

local message_objects = {
	[ERROR_SPEC] = if_id_error(true),
	[30] = in_both_families({}, 1, diagnostic),
	[31] = in_both_families({}, 1, route),
	[32] = in_both_families({}, 1, response),
	[33] = { { rest = read_selection } },
	[194] = { user_error },
	[198] = alarm_spec,
}

-- Wireshark leaves nothing of an ERROR_SPEC that has no TLVs.
local function is_ours(class, ctype)
	return message_objects[class] and (class ~= ERROR_SPEC or message_objects[class][ctype])
end

local function read_message(range, pinfo, root)
	local kind = range(1, 1):uint()
	local r = reader(range, root:add(proto, range))

	if diagnostic_types[kind] then
		local ours, unknown = diagnostic_types[kind] .. " Message.", "Unknown %(%d%)%.?"

		r.tree:add(f.type[1], range(1, 1))
		r:note(diagnostic_types[kind])
		pinfo.cols.info = tostring(pinfo.cols.info):gsub(unknown, ours, 1)
	end
	r:take(HEADER_LEN)
	for size in r:sizes("an object", 0, 2, 4) do
		if is_ours(r:peek(2, 1), r:peek(3, 1)) then
			read_object(r, size, message_objects)
		else
			r:take(size)
		end
	end
	if range(6, 2):uint() > range:len() then
		r:fail("the message is cut short")
	end
end

-- Whether there is anything to add. The rest of RSVP gets no empty tree.
local function is_of_interest(range)
	local at = HEADER_LEN

	if range:len() < HEADER_LEN or range(1, 1):uint() == BUNDLE then
		return false
	end
	while at + OBJECT_HEADER_LEN <= range:len() do
		if is_ours(range(at + 2, 1):uint(), range(at + 3, 1):uint()) then
			return true
		end
		at = at + math.max(range(at, 2):uint(), OBJECT_HEADER_LEN)
	end
	return diagnostic_types[range(1, 1):uint()] ~= nil
end

-- Wireshark reports each message of a Bundle as well as the Bundle.
function proto.dissector(_, pinfo, root)
	for _, message in ipairs({ find_messages() }) do
		if message.len > 0 and is_of_interest(message.range) then
			read_message(message.range, pinfo, root)
		end
	end
end

proto.fields = fields
proto.experts = { malformed, ignored }
register_postdissector(proto)
