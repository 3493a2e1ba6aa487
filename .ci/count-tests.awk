# Adds up Expecto's summary lines. Fails if a test failed, or if any of the `suites` suites ran no test.
function before(word,    text) {
    if (!match($0, "[0-9][0-9,]* " word)) return 0
    text = substr($0, RSTART, RLENGTH)
    gsub(/[^0-9]/, "", text)
    return text + 0
}

/EXPECTO!/ {
    passed += before("passed")
    skipped += before("ignored")
    failed += before("failed") + before("errored")
    if (before("tests run") > 0) ran++
}

END {
    if (ran != suites) print ran + 0 " of " suites " suites ran tests"
    if (skipped) print skipped " skipped"
    print passed + 0 " passed, " failed + 0 " failed"
    exit (ran != suites || passed == 0 || failed > 0)
}
