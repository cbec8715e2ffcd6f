id: noma_mapper
label: Labelled Mapper
category: '[NOMA]/Any Scheme'

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.superposition([0.25, 0.75])
- id: codes
  label: Codes
  dtype: string
  default: None
  hide: ${ 'part' if codes == 'None' else 'none' }

inputs:
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: byte}
- {label: user2, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 2 }"}
- {label: user3, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 3 }"}
- {label: user4, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 4 }"}
- {label: user5, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 5 }"}
- {label: user6, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 6 }"}
- {label: user7, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 7 }"}
- {label: user8, domain: stream, dtype: byte, hide: "${ getattr(constellation, 'users', 1) < 8 }"}

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(constellation, 'tx_antennas', 1) }

asserts:
- ${ isinstance(constellation, noma.mapping.Constellation) }
- ${ noma._grc.codes(codes) != [] }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.mapper(
        constellation=${constellation},
        codes=${_grc.source(codes)},
    )
  callbacks:
  - set_constellation(${constellation})

documentation: |
  Maps the users' code bits onto any labelled constellation.

  Constellation: a noma.mapping.Constellation: points, their labels, and the user of
  each label bit.

  Codes: one code for all users, such as nr:520,1560; a list with one for each; or None.
  Each word is padded to whole symbols. Give the mapper and the detectors the same.

file_format: 1
