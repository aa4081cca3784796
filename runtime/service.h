/* What the runtime needs of services, besides their public calls. */
#ifndef PIMRT_RUNTIME_SERVICE_H
#define PIMRT_RUNTIME_SERVICE_H

#include "runtime/client.h"

/* As pim_service_new(), for a part of a set or a queue. Only its structure may send to it. */
pim_service *service_new_part(pim_machine *machine, unsigned vault, pim_handler *handler,
                              size_t state_bytes);

/* Frees the blocks, the state and the handle of a service that is idle for good. */
void service_release(pim_service *service);

/* As pim_service_call(), for a core that has entered the part's structure. */
int service_call_part(const pim_service *part, pim_message *message, const char *call);

/* Whether @p client has an open request that was sent, or last forwarded, to @p service. */
bool service_is_asked_by(const pim_service *service, const struct client *client);

vault_forward_hook service_note_forward;

#endif
