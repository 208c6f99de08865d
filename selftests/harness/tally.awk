# SPDX-License-Identifier: GPL-2.0
# Reads a guest's output: each program's TAP, between "=== NAME" and "=== exit STATUS". Prints a
# line a program, with its whole output if it failed, and appends the totals to the file `totals`.
# A program fails if it breaks its plan or exits badly, and so does one of `expected` never seen.

function finish(status) {
	if (plan == "" || plan + 0 != ok + bad + skip || (status != "0" && !bad)) {
		output = output "# did not report every test (exit status " status ")\n"
		bad++
	}
	printf "%s%-6s %-10s %s: %d ok%s%s\n", bad ? output : skips, bad ? "FAIL" : "ok", label, name,
	       ok, bad ? ", " bad " not ok" : "", skip ? ", " skip " skipped" : ""
	fflush()
	passed += ok
	failed += bad
	skipped += skip
	name = ""
	finished++
}

/^=== exit / { finish($3); next }
/^=== / { name = $2; plan = output = skips = ""; ok = bad = skip = 0; next }
name == "" { print; next }
{ output = output $0 "\n" }
/^1\.\.[0-9]+/ { plan = substr($1, 4) }
/^ok .*# SKIP/ { skip++; skips = skips $0 "\n"; next }
/^ok / { ok++ }
/^not ok / { bad++ }

END {
	if (name != "")
		finish("unknown")
	if (finished < expected) {
		printf "FAIL   %-10s %d programs never ran\n", label, expected - finished
		failed += expected - finished
	}
	print passed + 0, failed + 0, skipped + 0 >>totals
}
