import math
import os
import signal
import threading
import unittest

import sidechainlr
from samples import enumerate_all, random_tables


class SolveTests(unittest.TestCase):
    def test_the_best_assignments_are_those_of_enumeration(self):
        tables = random_tables([2, 3, 4, 1, 5])
        expected = enumerate_all(*tables)[:7]

        solution = sidechainlr.solve(*tables, top=7)

        self.assertEqual(("optimal", True, expected[0][1]), (solution.status, solution.complete, solution.rotamers))
        self.assertAlmostEqual(expected[0][0], solution.energy, places=12)
        self.assertAlmostEqual(expected[0][0], solution.lower_bound, places=5)
        self.assertEqual([rotamers for _, rotamers in expected], [each.rotamers for each in solution.ranked])

    def test_infinity_forbids(self):
        solution = sidechainlr.solve([[0], [0, 1]], {(0, 1): [[math.inf, math.inf]]})

        self.assertEqual(("infeasible", None, None), (solution.status, solution.energy, solution.rotamers))

    def test_a_time_limit_gives_the_best_so_far(self):
        solution = sidechainlr.solve(*random_tables([10] * 60), time_limit=0.2)

        self.assertEqual(("feasible", False, 60), (solution.status, solution.complete, len(solution.rotamers)))

    def test_a_wrong_table_is_named(self):
        with self.assertRaisesRegex(ValueError, r"pair_energies\[\(0, 1\)\] must have the shape \(2, 3\)"):
            sidechainlr.solve([[0, 0], [0, 0, 0]], {(0, 1): [[0, 0], [0, 0], [0, 0]]})
        with self.assertRaisesRegex(ValueError, "two different positions from 0 to 1"):
            sidechainlr.solve([[0], [0]], {(0, -1): [[0]]})
        with self.assertRaisesRegex(sidechainlr.SidechainLRError, r"^self_energies\[1\]: .*NaN"):
            sidechainlr.solve([[0], [math.nan]], {})

    def test_ctrl_c_ends_the_child(self):
        tables = random_tables([10] * 60)
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        timer = threading.Timer(1, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT])

        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            sidechainlr.solve(*tables, time_limit=60)

        with self.assertRaises(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)
