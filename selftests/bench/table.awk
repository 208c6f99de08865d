# SPDX-License-Identifier: GPL-2.0
# Turns lines of "MEASURE DRIVER WORKLOAD MEDIAN P99" into a table, or with json=1 into JSON.

function ratio(ours, theirs) { return ours == "" || theirs + 0 == 0 ? "" : sprintf("%.2f", ours / theirs) }
function value(text) { return text == "" ? "null" : text }

function pair(name, figures, key) {
	ours = figures[key, "bindery"]
	theirs = figures[key, "intree"]
	if (json)
		return sprintf(", \"%s\": {\"bindery\": %s, \"intree\": %s, \"ratio\": %s}", name,
			       value(ours), value(theirs), value(ratio(ours, theirs)))
	return sprintf(" %8s | %8s | %5s |", ours, theirs, ratio(ours, theirs))
}

function derived(text, top, bottom) {
	figure = ratio(count[top, "bindery"], count[bottom, "bindery"])
	if (figure != "")
		printf json ? ",\n  {\"workload\": \"%s\", \"ratio\": %s}" : "%-36s %s\n", text, figure
}

$3 ~ /^crossing-/ { crossing[++crossings] = $2 " " substr($3, 10) " " $4; next }
!($3 in seen) { seen[$3]; order[++rows] = $3 }
$1 == "instructions" { count[$3, $2] = $4 }
$1 == "time" { median[$3, $2] = $4; tail[$3, $2] = $5 }

END {
	if (json) {
		printf "["
	} else {
		print "Instructions a call (bytes, for memory), then the median and 99th percentile in ns.\n"
		print "| Workload          |  Bindery |  In-tree | Ratio |   Median |  In-tree | Ratio |      p99 |  In-tree | Ratio |"
		print "|---|---|---|---|---|---|---|---|---|---|"
	}
	for (i = 1; i <= rows; i++) {
		row = order[i]
		cells = pair(row ~ /^memory/ ? "bytes" : "instructions", count, row) \
			pair("median_ns", median, row) pair("p99_ns", tail, row)
		if (json)
			printf "%s\n  {\"workload\": \"%s\"%s}", (i > 1 ? "," : ""), row, cells
		else
			printf "| %-17s |%s\n", row, cells
	}
	printf json ? "" : "\nInstructions on Bindery:\n"
	derived("library / socket", "library", "socket")
	derived("library-unix / socket", "library-unix", "socket")
	derived("handles-100000 / handles-10000", "handles-100000", "handles-10000")
	derived("buffers-1000 / buffers-100", "buffers-1000", "buffers-100")
	derived("threads-1000 / threads-100", "threads-1000", "threads-100")
	derived("connections-1000 / connections-100", "connections-1000", "connections-100")
	derived("in-flight-320 / in-flight-32", "in-flight-320", "in-flight-32")
	printf json || !crossings ? "" : "\nCalls that were served on another CPU:\n"
	for (i = 1; i <= crossings; i++) {
		split(crossing[i], field)
		printf json ? ",\n  {\"workload\": \"%s\", \"crossing_percent\": %s}" : "%-36s %s %%\n",
		       field[1] (field[1] == "bindery" ? ", handoff " field[2] : ""), field[3]
	}
	printf json ? "\n]\n" : ""
}
