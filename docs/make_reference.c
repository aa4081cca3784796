/* Prints docs/reference.md from the library's own tables. */
#include <pimrt/pimrt.h>
#include <stdio.h>

int main(void)
{
    pim_machine *machine = pim_open("clock=virtual");
    if (!machine)
        return 1;
    puts(
        "# Reference\n\nGenerated from the library's tables by `make reference`.\n\n## Settings\n\n"
        "| Name | Default | Allowed | Meaning |\n|---|---|---|---|");
    pim_setting_info setting;
    for (unsigned i = 0; pim_setting_at(machine, i, &setting) > 0; i++)
        printf("| `%s` | %s | %s | %s |\n", setting.name, setting.default_text, setting.allowed,
               setting.help);
    puts("\n## Statistics\n\n| Name | Meaning |\n|---|---|");
    pim_stat_info stat;
    for (unsigned i = 0; pim_stat_at(machine, i, &stat) > 0; i++)
        printf("| `%s` | %s |\n", stat.name, stat.help);
    pim_close(machine);
    return 0;
}
