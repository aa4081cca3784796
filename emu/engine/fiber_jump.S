/*
 * void fiber_jump(void **save, void *load);
 *
 * Both stacks hold the same frame, so one set of unwind rules is right throughout. The layout must
 * agree with lay_first_frame() in fiber.c. The object carries no shadow-stack or branch-target
 * note on purpose: it returns to addresses that no call pushed.
 */
#define FUNCTION(name) .globl name; .hidden name; .type name, %function; .p2align 4; name:

    .text

#if defined(__x86_64__) && defined(__LP64__)

#define SAVE(reg) pushq reg; .cfi_adjust_cfa_offset 8; .cfi_rel_offset reg, 0
#define RESTORE(reg) popq reg; .cfi_adjust_cfa_offset -8; .cfi_restore reg

FUNCTION(fiber_jump)
    .cfi_startproc
    SAVE(%rbp)
    SAVE(%rbx)
    SAVE(%r12)
    SAVE(%r13)
    SAVE(%r14)
    SAVE(%r15)
    movq %rsp, (%rdi)
    movq %rsi, %rsp
    RESTORE(%r15)
    RESTORE(%r14)
    RESTORE(%r13)
    RESTORE(%r12)
    RESTORE(%rbx)
    RESTORE(%rbp)
    ret
    .cfi_endproc
    .size fiber_jump, . - fiber_jump

FUNCTION(fiber_trampoline)
    .cfi_startproc
    .cfi_undefined %rip /* A backtrace ends here. */
    movq %rbx, %rdi
    call *%r12
    ud2
    .cfi_endproc
    .size fiber_trampoline, . - fiber_trampoline

#elif defined(__aarch64__)

#define SAVE(a, b, at) stp a, b, [sp, at]; .cfi_rel_offset a, at; .cfi_rel_offset b, at + 8
#define RESTORE(a, b, at) ldp a, b, [sp, at]; .cfi_restore a; .cfi_restore b
#define EACH_PAIR(DO) \
    DO(x19, x20, 0); DO(x21, x22, 16); DO(x23, x24, 32); DO(x25, x26, 48); DO(x27, x28, 64); \
    DO(x29, x30, 80); DO(d8, d9, 96); DO(d10, d11, 112); DO(d12, d13, 128); DO(d14, d15, 144)

FUNCTION(fiber_jump)
    .cfi_startproc
    sub sp, sp, 160
    .cfi_adjust_cfa_offset 160
    EACH_PAIR(SAVE)
    mov x9, sp
    str x9, [x0]
    mov sp, x1
    EACH_PAIR(RESTORE)
    add sp, sp, 160
    .cfi_adjust_cfa_offset -160
    ret
    .cfi_endproc
    .size fiber_jump, . - fiber_jump

FUNCTION(fiber_trampoline)
    .cfi_startproc
    .cfi_undefined x30 /* A backtrace ends here. */
    mov x0, x20
    blr x19
    brk 0
    .cfi_endproc
    .size fiber_trampoline, . - fiber_trampoline

#endif

    .section .note.GNU-stack, "", %progbits
