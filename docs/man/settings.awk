# Turns docs/reference.md, which comes from the library's tables, into pimrt-settings(7).

BEGIN {
    FS = " *\\| *"
    print ".SH NAME\npimrt\\-settings \\- the settings and statistics of an emulated machine"
    print ".SH SYNOPSIS\n.nf\npimrt \\fICOMMAND\\fP \\-\\-set \\fIKEY\\fP=\\fIVALUE\\fP"
    print "pim_open(\"\\fIKEY\\fP=\\fIVALUE\\fP ...\");"
    print "PIMRT_SETTINGS=\"\\fIKEY\\fP=\\fIVALUE\\fP ...\" \\fIPROGRAM\\fP\n.fi"
}

/^## / { print ".SH " toupper(substr($0, 4)) }

/^\| `/ {
    gsub(/`/, "", $2)
    print ".TP\n.B " escaped($2) "\n" escaped($(NF - 1)) "."
    if (NF > 4)
        print ".br\nAllowed: " escaped($4) "." ($3 != "" ? " Default: " escaped($3) "." : "")
}

END { print ".SH SEE ALSO\n.BR pimrt (1),\n.BR pim_open (3)" }
