id: noma_superposition_mapper
label: Superposition Mapper
category: '[NOMA]/Power Domain'

parameters:
- id: powers
  label: Powers
  dtype: real_vector
  default: '[0.25, 0.75]'
- id: modulations
  label: Modulations
  dtype: raw
  default: '''bpsk'''
- id: codes
  label: Codes
  dtype: raw
  default: None

inputs:
- label: user
  domain: stream
  dtype: byte
  multiplicity: ${ len(powers) }

outputs:
- label: tx
  domain: stream
  dtype: complex

asserts:
- ${ 1 <= len(powers) <= 8 and min(powers) >= 0 and abs(sum(powers) - 1) <= 0.001 }
- ${ noma.mapping.superposition(powers, modulations) }
- ${ codes is None or isinstance(codes, (noma.codes.Code, list, tuple)) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.superposition_mapper(
        powers=${powers},
        modulations=${modulations},
        codes=${codes},
    )
  callbacks:
  - set_powers(${powers})

documentation: |
  Adds the users' symbols, each at its share of the power. Input 0 is user 1's code
  bits.

  Powers: one share for each of 1 to 8 users, nearest first. They sum to 1, and may
  change while it runs.

  Modulations: one for all users, or a list: 'bpsk', 'qpsk', '8psk', '16qam' and so on,
  or constellation objects.

  Codes: one code for all users, a list with one for each, or None. Each word is padded
  to whole symbols. Give the mapper and the detectors the same.

file_format: 1
