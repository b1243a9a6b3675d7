/* What a board prints, and `heapproof report` reads. A record is one line:
 *
 *   @hp|KIND|FIELD|...|CHECKSUM|
 *
 * In a field, `%`, `|`, `@` and all but printable ASCII are spelt %XX. The checksum is hp_hash_text
 * of the line from its tag to the bar before it. Each goes on from the one before, so a line that is
 * lost, repeated or changed shows. `start` begins afresh.
 *
 *   start      FORMAT VERSION BITS PARTIAL BUILT-IN RAM FLASH OFF
 *   script     NAME                    for each, before any runs
 *   adapter    NAME OFF
 *   memory     KIND
 *   check      RULE PROPERTY           a rule that is on
 *   unchecked  RULE                    one that the adapter has no call or promise for
 *   beyond     RULE                    one that a board cannot check
 *   begin      INDEX NAME              the next script
 *   step       NUMBER LINE TEXT        before it is taken; 0 is init
 *   setting    TEXT                    a later step that init goes by
 *   last       NUMBER                  before the winding down
 *   expected   TEXT                    these three are a finding
 *   seen       TEXT
 *   finding    RULE PROPERTY SUMMARY STEP CALL CAUSE
 *   result     STATUS LINE CAUSE STEPS SERVED REFUSED SKIPPED
 *   operation  NAME COUNT
 *   stop       CAUSE                   the run cannot go on
 *   end        STATUS                  as hp_board_run returns it
 */
#ifndef HP_BOARD_LOG_H
#define HP_BOARD_LOG_H

#include "fuzz/script/hash.h"

#define HP_LOG_FORMAT 1
#define HP_LOG_TAG "@hp|"

/* What a script came to. */
#define HP_LOG_PASSED "passed"
#define HP_LOG_FAILED "failed"
#define HP_LOG_NOT_RUN "not run"       /* it asks for more than the board has */
#define HP_LOG_INCOMPLETE "incomplete" /* it is wrong, or checked nothing */
#define HP_LOG_NO_EFFECT "no effect"   /* an input of a corpus that checked nothing */

#endif
