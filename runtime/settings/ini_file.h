/* Settings files. docs/settings.md gives the format. */
#ifndef PIMRT_RUNTIME_SETTINGS_INI_FILE_H
#define PIMRT_RUNTIME_SETTINGS_INI_FILE_H

/* Takes one setting. @return 0, or an error code with the last error set. */
typedef int setting_sink(void *arg, const char *name, const char *value);

/* Passes each setting in @p path to @p sink. @return 0, or an error naming the file and line. */
int ini_file_read(const char *path, setting_sink *sink, void *arg);

#endif
