/*
 * A program's own code on vault cores, in the model of "PIM-Managed Concurrent Data Structures".
 *
 * A service is a handler and its state in one vault. A vault core handles one message at a time,
 * so a handler needs no lock. Messages from one sender to one service arrive in order.
 *
 *     calls           who may make them
 *     pim_service_*   as each one says
 *     pim_vault_*     the handler or visitor that was given the pim_vault, until it returns
 */
#ifndef PIMRT_VAULT_H
#define PIMRT_VAULT_H

#include <stddef.h>

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

typedef struct pim_service pim_service;
typedef struct pim_vault pim_vault;

/** Names a request that awaits its one reply. */
typedef uint32_t pim_reply_to;

enum {
    PIM_NO_REPLY = 0,      /**< The reply_to of a message that awaits none. */
    PIM_MESSAGE_WORDS = 4, /**< With its header, a message fills one cache line. */
    PIM_MAX_REQUESTS = 64, /**< Requests that a core may have unanswered. */
};

/** In place of a vault's number: a service that runs on the host, as an interrupt handler would. */
#define PIM_ON_HOST 0xffffffffU

typedef struct {
    uint64_t word[PIM_MESSAGE_WORDS];
    uint16_t op;           /**< The program's own; pimrt only carries it. */
    pim_reply_to reply_to; /**< Filled in by pimrt when a core sends. */
} pim_message;

/** Runs on the vault core. It must not block, nor make the calls of a core. */
typedef void pim_handler(pim_vault *vault, void *state, const pim_message *message);

/**
 * Puts @p handler on vault number @p vault, with @p state_bytes of zeroed state.
 *
 * Any thread or core may call it. The service lasts until pim_service_free() or pim_close().
 * @return NULL if there is no such vault, or the state is larger than a vault.
 */
PIM_API pim_service *pim_service_new(pim_machine *machine, unsigned vault, pim_handler *handler,
                                     size_t state_bytes);

/**
 * Frees @p service, its state, and every block that it took with pim_vault_alloc(). NULL is
 * ignored.
 *
 * Any thread or core may call it, but no handler. The service is in use while a message or a fetch
 * is on its way to it, while a core has a request open that was sent or last forwarded to it, and
 * during a visit. Later calls on it give PIM_EMISUSE, at least until 1,024 more services have been
 * freed.
 * @return 0; PIM_EMISUSE, with nothing changed, if it is in use, already freed or no service.
 */
PIM_API int pim_service_free(pim_service *service);

/** The service's state, to set up before its first message and to read while no core runs. */
PIM_API void *pim_service_state(pim_service *service);

/**
 * Calls @p visitor as if it were a handler, to load or read back a service's data.
 *
 * Call it while no core runs. Nothing is charged, and the visitor cannot send.
 * @return What the visitor returns, or PIM_EMISUSE.
 */
PIM_API int pim_service_visit(pim_service *service,
                              int (*visitor)(pim_vault *vault, void *state, void *arg), void *arg);

/**
 * Sends @p message, waits for the reply and stores that in its place.
 *
 * Call it from a core; other cores may run meanwhile.
 * @return 0 or PIM_EMISUSE; on an attached thread, the machine's error once it has failed.
 */
PIM_API int pim_service_call(pim_service *service, pim_message *message);

/**
 * The first half of pim_service_call(): sends and returns at once.
 *
 * @return A ticket for pim_service_wait(), or PIM_EMISUSE past PIM_MAX_REQUESTS.
 */
PIM_API int pim_service_request(pim_service *service, const pim_message *message);

/** The second half: waits for the reply to @p ticket. Tickets may be redeemed in any order. */
PIM_API int pim_service_wait(int ticket, pim_message *reply);

/**
 * Sends @p message from a core, with no reply.
 *
 * Every vault.post_window-th post to a vault waits until the vault has taken it up, so that a fast
 * core cannot fill the inbox without bound.
 */
PIM_API int pim_service_post(pim_service *service, const pim_message *message);

/**
 * Takes this service's next message out of the inbox, so that a handler can serve a batch.
 *
 * @return 1, or 0 when none is left of those that had arrived when the handler started.
 */
PIM_API int pim_vault_next(pim_vault *vault, pim_message *message);

/**
 * Answers a request, now or from a later handler, on this vault or another.
 *
 * The reply leaves at the vault's present time, and the vault carries on at once. Nothing is sent
 * to PIM_NO_REPLY.
 */
PIM_API void pim_vault_reply(pim_vault *vault, pim_reply_to to, const pim_message *reply);

/**
 * Sends @p message to @p service. Its reply_to goes along, so this also forwards a request.
 *
 * A service that is freed ends the run with PIM_EMISUSE.
 */
PIM_API void pim_vault_send(pim_vault *vault, pim_service *service, const pim_message *message);

/**
 * Takes zeroed memory from this vault, aligned to 16 bytes. It is freed with the calling service.
 *
 * @return NULL if the vault is full.
 */
PIM_API void *pim_vault_alloc(pim_vault *vault, size_t bytes);

/**
 * Gives back a block that any service took from this vault. NULL is ignored.
 *
 * @p bytes is the size that was asked for. Another size, a block that is already freed, or any
 * other address ends the run with PIM_EMISUSE.
 */
PIM_API void pim_vault_free(pim_vault *vault, void *memory, size_t bytes);

/**
 * Reads a word of this vault and charges one access, latency.pim_ns.
 *
 * An address outside this vault's memory and the service's state ends the run with PIM_EMISUSE.
 */
PIM_API uint64_t pim_vault_load(pim_vault *vault, const uint64_t *address);

/** Writes a word. Otherwise as pim_vault_load(). */
PIM_API void pim_vault_store(pim_vault *vault, uint64_t *address, uint64_t value);

/** Charges for @p accesses that the handler makes with plain C, such as one for each node. */
PIM_API void pim_vault_charge(pim_vault *vault, uint64_t accesses);

/**
 * Starts one access without waiting for it. The vault core goes on to other messages, and this
 * service gets @p when_done after latency.pim_ns.
 */
PIM_API void pim_vault_fetch(pim_vault *vault, const pim_message *when_done);

/** Charges one cycle for each of @p instructions. */
PIM_API void pim_vault_compute(pim_vault *vault, uint64_t instructions);

/** The vault core's model time, with all that was charged so far. */
PIM_API double pim_vault_now_ns(const pim_vault *vault);

PIM_END_DECLS

#endif
