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
  dtype: string
  default: None
  hide: ${ 'part' if codes == 'None' else 'none' }

inputs:
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: byte}
- {label: user2, domain: stream, dtype: byte, hide: "${ len(powers) < 2 }"}
- {label: user3, domain: stream, dtype: byte, hide: "${ len(powers) < 3 }"}
- {label: user4, domain: stream, dtype: byte, hide: "${ len(powers) < 4 }"}
- {label: user5, domain: stream, dtype: byte, hide: "${ len(powers) < 5 }"}
- {label: user6, domain: stream, dtype: byte, hide: "${ len(powers) < 6 }"}
- {label: user7, domain: stream, dtype: byte, hide: "${ len(powers) < 7 }"}
- {label: user8, domain: stream, dtype: byte, hide: "${ len(powers) < 8 }"}

outputs:
- label: tx
  domain: stream
  dtype: complex

asserts:
- ${ 1 <= len(powers) <= 8 and min(powers) >= 0 and abs(sum(powers) - 1) <= 0.001 }
- ${ noma.mapping.superposition(powers, modulations) }
- ${ noma._grc.codes(codes) != [] }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.superposition_mapper(
        powers=${powers},
        modulations=${modulations},
        codes=${_grc.source(codes)},
    )
  callbacks:
  - set_powers(${powers})

documentation: |
  Adds the users' symbols, each at its share of the power.

  Powers: one share for each of 1 to 8 users, nearest first. They sum to 1, and may
  change while it runs.

  Modulations: one for all users, or a list: 'bpsk', 'qpsk', '8psk', '16qam' and so on,
  or constellation objects.

  Codes: one code for all users, such as nr:520,1560; a list with one for each; or None.
  Each word is padded to whole symbols. Give the mapper and the detectors the same.

file_format: 1
