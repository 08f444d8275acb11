"""The default model: two hidden Markov models that share one table of link counts.

words     what is known about each word: stems, ending, shape, spelling
affinity  how much likelier a word is beside its partner than at random
lattice   word order: the forward-backward algorithm over jumps
combine   one probability from the two directions
"""

from wordalign.models.hmm.model import Hmm

MODEL = Hmm
