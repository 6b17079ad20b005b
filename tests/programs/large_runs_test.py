"""Runs that are long enough to reach the paths which only large graphs take."""

import unittest

from lumen import LumenTest

SORTS = """
R = randoms(0, S) :- int(S) | R = [].
R = randoms(N, S) :- N > 0, M = N - 1, T = (S * 48271) mod 2147483647 | R = [T | randoms(M, T)].

split(P, [X | Xs], Lo, Hi) :- X < P | Lo = [X | L], split(P, Xs, L, Hi).
split(P, [X | Xs], Lo, Hi) :- X >= P | Hi = [X | H], split(P, Xs, Lo, H).
split(P, [], Lo, Hi) :- int(P) | Lo = [], Hi = [].
R = quick([], Rest) :- R = Rest.
R = quick([P | Xs], Rest) :- int(P) | split(P, Xs, Lo, Hi), R = quick(Lo, [P | quick(Hi, Rest)]).
"""


class LargeRuns(LumenTest):
    def test_list_cells_that_move_in_memory_keep_their_order(self):
        numbers = [48271]
        while len(numbers) < 50000:
            numbers.append(numbers[-1] * 48271 % 2147483647)
        wanted = f"sorted([{','.join(map(str, sorted(numbers)))}]).\n"
        program = SORTS + "sorted(quick(randoms(50000, 1), []))."
        for engine in "interpreted", "native":
            done = self.run_text(program, "--engine", engine)
            self.assertTrue(done.stdout == wanted, engine)

    def test_no_atom_starves_behind_one_that_keeps_its_turn(self):
        done = self.run_text("""
            n(a, X), n(b, Y) :- X > 9, Y > 9 | done.
            n(Name, X) :- unary(Name), Y = X + 1 | n(Name, Y).
            n(a, 0), n(b, 0).""", "--max-steps", 1000000)
        self.assertEqual(done.stdout, "done.\n")


if __name__ == "__main__":
    unittest.main()
