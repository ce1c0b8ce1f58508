# Reads one test's .trs and .log files, and prints how many of its cases passed, failed and were
# skipped. A test that is not cmocka's is one case.
FILENAME ~ /\.trs$/ && $1 == ":global-test-result:" { result = $2 }
/^\[       OK \]/ { passed++ }
/^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
/^\[  SKIPPED \] [0-9]+ test/ { skipped += $4 }

END {
    if (result != "PASS" && result != "SKIP" && !failed)
        failed = 1
    if (passed + failed + skipped == 0) {
        passed = result == "PASS"
        skipped = result == "SKIP"
    }
    print passed + 0, failed + 0, skipped + 0
}
