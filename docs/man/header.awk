# Turns a public header into the manual page called page. Each call in it also gets a file in
# folder that leads to that page.

function marked_up(text) {
    text = escaped(text)
    sub(/@return/, "Returns:", text)
    sub(/@param/, "@p", text)
    while (match(text, /@p [a-z_0-9]+/))
        text = substr(text, 1, RSTART - 1) "\\fI" substr(text, RSTART + 3, RLENGTH - 3) "\\fP" \
            substr(text, RSTART + RLENGTH)
    return text
}

# A comment's paragraphs. One that is indented is a table, and keeps its lines.
function prose(comment,    paragraphs, lines, count, line_count, i, j, table, out) {
    gsub(/@p\n/, "\n@p ", comment)
    gsub(/ \n/, "\n", comment)
    gsub(/\n+@return/, "\n\n@return", comment)
    count = split(comment, paragraphs, /\n\n+/)
    for (i = 1; i <= count; i++) {
        table = paragraphs[i] ~ /^  /
        out = out (i > 1 ? ".PP\n" : "") (table ? ".nf\n" : "")
        line_count = split(paragraphs[i], lines, "\n")
        for (j = 1; j <= line_count; j++) {
            if (!table)
                sub(/^ +/, "", lines[j])
            out = out marked_up(lines[j]) "\n"
        }
        out = out (table ? ".fi\n" : "")
    }
    return out
}

# Declarations come first, and the comment that stood above them follows.
function end_entry() {
    if (code != "")
        entries = entries ".PP\n" code (comment != "" ? ".RS 4\n" prose(comment) ".RE\n" : "")
    else if (comment != "")
        entries = entries ".PP\n" prose(comment)
    code = comment = ""
}

function add_call(prototype,    name, alias) {
    sub(/^PIM_API /, "", prototype)
    gsub(/  +/, " ", prototype)
    match(prototype, /[a-z_0-9]+\(/)
    name = substr(prototype, RSTART, RLENGTH - 1)
    names = names ", " name
    code = code ".in +8n\n.ti -8n\n" escaped(substr(prototype, 1, RSTART - 1)) \
        "\\fB" name "\\fP" escaped(substr(prototype, RSTART + RLENGTH - 1)) "\n.in\n"
    alias = folder "/" name ".3"
    print ".so man3/" page ".3" >alias
    close(alias)
}

/^\/\*/ {
    end_entry()
    for (;;) {
        last = sub(/ *\*\/$/, "")
        sub(/^(\/\*+| \*) ?/, "")
        comment = comment $0 "\n"
        if (last || (getline) <= 0)
            break
    }
    gsub(/^\n+|\n+$/, "", comment)
    if (description == "") {
        description = comment
        comment = ""
    }
    next
}

# Of a conditional, only the plain case is shown.
/^#(if|ifdef) / { special = 1 }
/^#(else|endif)/ { special = 0 }
special || /^(#(if|el|endif|include|define PIMRT_)|PIM_(BEGIN|END)_DECLS)/ { next }
/^$/ { end_entry(); next }

/^(PIM_API|static inline) / {
    prototype = $0
    while (prototype !~ /\);?$/ && (getline) > 0)
        prototype = prototype " " $0
    if (prototype !~ /;$/) {
        prototype = prototype ";"
        while ($0 != "}" && (getline) > 0)
            continue
    }
    add_call(prototype)
    next
}

{
    sub(/\/\*\*<?/, "/*")
    gsub(/@p /, "")
    if (!sub(/\.fi\n$/, "", code))
        code = code ".nf\n"
    code = code escaped($0) "\n.fi\n"
}

END {
    end_entry()
    summary = description
    gsub(/\n+/, " ", summary)
    sub(/(\.( .*)?|, (after|in the model of) .*)$/, "", summary)
    print ".SH NAME\n" escaped(page) names " \\- " escaped(summary)
    print ".SH SYNOPSIS\n.B #include <pimrt/" header ">"
    printf ".SH DESCRIPTION\n%s.SH INTERFACE\n%s", prose(description), substr(entries, 5)
    print ".SH SEE ALSO\n.BR pimrt (3),\n.BR pimrt\\-settings (7)"
}
