/* A group of rules in FOLDED means just what it says, as some key always fits. But the prover looks
 * inside only to prove the same group, or where an assertion of `unfolds` hands it a key. A
 * function that only composes calls then carries one opaque fact for each step, instead of a dozen
 * quantifiers. */
#ifndef HEAPPROOF_FOLDING_H
#define HEAPPROOF_FOLDING_H

#define FOLDED(group, rules) (\forall integer key; unfolds(group, key) ==> (rules))
//@ predicate unfolds(integer group, integer key) = 0 < group <= key;

#endif
