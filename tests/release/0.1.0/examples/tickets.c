/* A handler of one's own: a vault hands out numbers, serving each batch with one read and write. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { CORES = 4 };

static void dispense(pim_vault *vault, void *state, const pim_message *first)
{
    uint64_t next = pim_vault_load(vault, state);
    pim_message request = *first;
    do
        pim_vault_reply(vault, request.reply_to, &(pim_message){.word = {next++}});
    while (pim_vault_next(vault, &request));
    pim_vault_store(vault, state, next);
}

static void take_two(unsigned index, void *service)
{
    for (int i = 0; i < 2; i++) {
        pim_message message = {0};
        pim_compute(100 * (uint64_t)index);
        pim_service_call(service, &message);
        printf("core %u got %llu at %.0f ns\n", index, (unsigned long long)message.word[0],
               pim_now_ns());
    }
}

int main(void)
{
    pim_machine *machine = pim_open("preset=vault");
    pim_service *service = machine ? pim_service_new(machine, 0, dispense, sizeof(uint64_t)) : NULL;
    if (!service || pim_spawn(machine, PIM_HOST, CORES, take_two, service) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    pim_close(machine);
    return 0;
}
