/* How the command talks to the programs that it builds.
 *
 * Settings arrive in the environment, which both engines pass on. The runner answers in a reply
 * file: one record on a line, its fields separated by tabs and escaped as in C.
 *
 *   runner describe REPLY DIALECT      name, alignment, memory, measured, off, check, unchecked,
 *                                      balances-locks
 *   runner judge    REPLY PATH         input, note, verdict
 *   runner run      REPLY FILE         the same, and finding, site, clue, moment, block, passed,
 *                                      interruption
 *   runner trace    REPLY FILE         the same, with a moment for every step
 *   runner shrink   REPLY FILE SCRIPT
 *   runner encode   REPLY PATH FOLDER  note
 *   runner cover    REPLY PATH
 *
 * FILE is a script or an engine input, and PATH may also be a folder of them. Any mode may give
 * `error FILE LINE CAUSE`. A reply that is whole ends with `end`. */
#ifndef HP_PROTOCOL_H
#define HP_PROTOCOL_H

#define HP_ENV_OFF "HEAPPROOF_OFF"             /* names to switch off */
#define HP_ENV_CONSTANTS "HEAPPROOF_CONSTANTS" /* numbers for the mutator */
#define HP_ENV_HANG "HEAPPROOF_HANG"           /* seconds that a call may take */
#define HP_ENV_SHRINK "HEAPPROOF_SHRINK" /* seconds that shrinking may take, if it is to be brief */
#define HP_ENV_HURRY "HEAPPROOF_HURRY"   /* set if long scripts may: see core/pace.h */
#define HP_ENV_MEASURED "HEAPPROOF_MEASURED" /* as `describe` gave it */
#define HP_ENV_KNOWN "HEAPPROOF_KNOWN"       /* a folder of inputs: see engines/known.h */
#define HP_ENV_FOUND "HEAPPROOF_FOUND"       /* a folder that takes each failing input */
#define HP_ENV_COUNTERS "HEAPPROOF_COUNTERS" /* a file that holds a struct hp_counters */
#define HP_ENV_DIALECT "HEAPPROOF_DIALECT"   /* a file that holds a struct hp_dialect */

/* In an engine's working folder: what the latest failing input broke, in case it does not again. */
#define HP_LAST_FINDING "last-finding"

/* Ends the name of a known input that the user has given, as against one that this run has found. */
#define HP_GIVEN_SUFFIX ".given"

#define HP_LIST_SEPARATORS ", "
#ifndef HP_MOST_KNOWN
#define HP_MOST_KNOWN 256
#endif
#define HP_DEFAULT_HANG_SECONDS 1.0
/* What an aligned request gives depends on the address, so that is the same in every run. */
#define HP_ARENA_BASE_64 0x200040000000
#define HP_RANGE_BASE_64 0x200000000000
#define HP_ARENA_BASE_32 0x50000000
/* Engines take inputs up to here; a longer seed is cut at a whole step. */
#define HP_MAX_INPUT_BYTES 32768

#endif
