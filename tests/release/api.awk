# Turns the output of "cc -E -dD" on a release's headers into C that compiles only while today's
# headers still declare the same. Each old declaration is repeated under a name with "old_" before
# it, and the compiler compares the two, so the result holds on any architecture.

BEGIN {
    print "#include <stddef.h>"
    print "#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))"
    print "#define TYPE(t) _Static_assert(SAME_TYPE(t, old_##t), #t \" has another type\")"
    print "#define SIZE(t) _Static_assert(sizeof(t) == sizeof(old_##t), #t \" has another size\")"
    print "#define VALUE(c) _Static_assert((long long)c == old_##c, #c \" has another value\")"
    print "#define FIELD(t, f) _Static_assert(offsetof(t, f) == offsetof(old_##t, f) && \\"
    print "    SAME_TYPE(&((t *)0)->f, &((old_##t *)0)->f), #t \".\" #f \" has moved or changed\")"
}

function last_name(text) {
    sub(/ *(\[[^]]*\])? *$/, "", text)
    match(text, /[A-Za-z0-9_]+$/)
    return substr(text, RSTART)
}

function body_of(text) {
    sub(/^[^{]*\{/, "", text)
    sub(/\}[^}]*$/, "", text)
    return text
}

function keep_enum(text,    body, items, count, i) {
    body = body_of(text)
    count = split(body, items, ",")
    gsub(/PIM_/, "old_PIM_", body)
    if (text ~ /^typedef/)
        print "typedef enum {" body "} old_" last_name(text) "; SIZE(" last_name(text) ");"
    else
        print "enum {" body "};"
    for (i = 1; i <= count; i++)
        if (match(items[i], /PIM_[A-Z0-9_]+/))
            print "VALUE(" substr(items[i], RSTART, RLENGTH) ");"
}

function keep_struct(text,    name, body, fields, count, i) {
    name = last_name(text)
    body = body_of(text)
    print "typedef struct {" body "} old_" name "; SIZE(" name ");"
    # A pointer to a function goes by its name alone.
    gsub(/\) *\([^)]*\)/, "", body)
    count = split(body, fields, /[;,]/)
    for (i = 1; i < count; i++)
        print "FIELD(" name ", " last_name(fields[i]) ");"
}

# A function or a plain typedef.
function keep_type(text,    parameters, name) {
    sub(/^(typedef|static inline|__attribute__\(\(visibility\("default"\)\)\)) /, "", text)
    sub(/ *\{.*/, "", text)
    if (match(text, /\(.*/)) {
        parameters = substr(text, RSTART)
        text = substr(text, 1, RSTART - 1)
    }
    name = last_name(text)
    text = substr(text, 1, length(text) - length(name))
    print "typedef " text "old_" name parameters "; TYPE(" name ");"
}

function keep(text) {
    gsub(/[ \t]+/, " ", text)
    gsub(/^ | ?;$/, "", text)
    gsub(/_Bool/, "bool", text)
    if (text ~ /^(typedef )?enum[^(]*\{/)
        keep_enum(text)
    else if (text ~ /^typedef struct[^(]*\{/)
        keep_struct(text)
    else
        keep_type(text)
}

# A line marker says which file the next lines are from.
/^# [0-9]+ "/ {
    ours = $3 ~ /\/pimrt\/[a-z_]+\.h"$/
    next
}

!ours { next }

/^#define/ {
    name = $2
    sub(/\(.*/, "", name)
    if ($3 ~ /^[0-9]/)
        print "_Static_assert(" name " == " $3 ", \"" name " has another value\");"
    else if (name !~ /^PIMRT_.*_H$/)
        print "#ifndef " name "\n#error " name " is gone\n#endif"
    next
}

# A declaration ends at a semicolon outside braces, or with an inline function's last brace.
{
    pending = pending " " $0
    depth += gsub(/\{/, "{") - gsub(/\}/, "}")
    if (!depth && /[;}] *$/) {
        keep(pending)
        pending = ""
    }
}
