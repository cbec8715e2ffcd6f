id: noma_mapper
label: Labelled Mapper
category: '[NOMA]/Any Scheme'

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.superposition([0.2, 0.8])
- id: codes
  label: Codes
  dtype: raw
  default: None

inputs:
- label: user
  domain: stream
  dtype: byte
  multiplicity: ${ getattr(constellation, 'users', 1) }

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ getattr(constellation, 'tx_antennas', 1) }

asserts:
- ${ isinstance(constellation, noma.mapping.Constellation) }
- ${ codes is None or isinstance(codes, (noma.codes.Code, list, tuple)) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.mapper(
        constellation=${constellation},
        codes=${codes},
    )
  callbacks:
  - set_constellation(${constellation})

documentation: |
  Maps the users' code bits onto any labelled constellation. Input 0 is user 1's.

  Constellation: a noma.mapping.Constellation: points, their labels, and the user of
  each label bit.

  Codes: one code for all users, a list with one for each, or None. Each word is padded
  to whole symbols. Give the mapper and the detectors the same.

file_format: 1
