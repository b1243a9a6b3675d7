# The most instructions on any path through a function and all that it calls. Reads the output of
# `objdump -d --no-show-raw-insn` for a linked program, in x86-64 or Thumb code. Both ways of every
# branch count as possible, so no call can take more. Prints nothing if there is no such bound.
#
#   start   the function's name
#   turns   how often a call may go round loops, in all; unset if that is not known
#   avoid   a pattern for the names of functions that are never entered
#
# A call through a pointer counts as one instruction. So does a jump through one, which is taken
# for a tail call: a switch that has a table is beyond this.

BEGIN {
    FS = "\t"
    NONE = -1e9
    CONDITION = "(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)"
}

/^[0-9a-f]+ <.*>:$/ {
    name = $0
    gsub(/^[^<]*<|>:$/, "", name)
    entry[name] = count + 1
}

/^ *[0-9a-f]+:\t/ {
    address = $1
    gsub(/[ :]/, "", address)
    number[address] = ++count
    owner[count] = name
    text = $2 " " $3
    sub(/^(bnd|notrack|repz) /, "", text)
    operation = text
    sub(/(\.[nw])? .*/, "", operation)
    direct = text !~ /\*/ && match(text, /[0-9a-f]+ </)
    target[count] = direct ? substr(text, RSTART, RLENGTH - 2) : ""
    kind[count] = kind_of(operation, text, direct)
}

function kind_of(operation, text, direct) {
    if (operation ~ "^(call|blx?" CONDITION "?)$")
        return direct ? "call" : "plain"
    if (operation ~ /^(jmp|b)$/)
        return direct ? "jump" : "return"
    if (operation ~ "^(j[a-z]+|cbn?z|b" CONDITION ")$")
        return "branch"
    if (operation ~ /^(tb[bh]|rep.*)$/)
        return "unknown"
    if (operation ~ /^(ret|bx)/ || text ~ /^(pop|ldm).*pc}|^ldr[^ ]* pc,/)
        return operation ~ CONDITION "$" ? "may return" : "return"
    return "plain"
}

# Where control goes from an instruction: way 1 is to its target, and way 2 to the next. 0 for nowhere.
function onward(at, way) {
    if (way == 1)
        return kind[at] ~ /call|jump|branch/ ? (target[at] in number ? number[target[at]] : -1) : 0
    return kind[at] == "jump" || kind[at] == "return" ? 0 : at + 1
}

# Puts each instruction into `order` after all that it leads to, but for edges that close a loop.
# It has a stack of its own, since mawk's is small. 0 if there is no bound.
function search(first,    depth, at, to) {
    open[stack[depth = 1] = first] = seen[first] = 1
    while (depth) {
        at = stack[depth]
        if (!(at in kind) || kind[at] == "unknown")
            return 0
        if (++ways[at] > 2) {
            open[order[++ordered] = stack[depth--]] = 0
        } else if ((to = onward(at, ways[at])) == 0 || avoid != "" && owner[to] ~ avoid) {
            continue
        } else if (open[to]) {
            if (turns == "" || owner[to] != owner[at] || kind[at] == "call" && ways[at] == 1)
                return 0
            closes[at, ways[at]] = 1
        } else if (!seen[to]++) {
            open[stack[++depth] = to] = 1
        }
    }
    return 1
}

function along(at, way, left,    key) {
    key = onward(at, way) SUBSEP (left - closes[at, way])
    return key in longest ? longest[key] : NONE
}

function rest_of_path(at, left,    taken, passed) {
    taken = kind[at] ~ /return/ ? 0 : along(at, 1, left)
    passed = along(at, 2, left)
    return kind[at] == "call" ? taken + passed : taken > passed ? taken : passed
}

END {
    if (!search(entry[start]))
        exit
    for (left = 0; left <= turns + 0; left++)
        for (place = 1; place <= ordered; place++)
            longest[order[place], left] = 1 + rest_of_path(order[place], left)
    if (longest[entry[start], turns + 0] > 0)
        print longest[entry[start], turns + 0]
}
