id: noma_phase_rotated_mapper
label: Phase-Rotated Mapper
category: '[NOMA]/Phase Rotation'

parameters:
- id: angle_deg
  label: Angle (degrees)
  dtype: real
  default: '26.565'
- id: near_power
  label: Near Power
  dtype: real
  default: '0.1923'
- id: labels
  label: Labels
  dtype: enum
  default: '''rotated-qpsk'''
  options: ['''rotated-qpsk''', '''gray''']
  option_labels: [rotated-qpsk, gray]
  hide: ${ 'part' if 'rotated' in str(labels) else 'none' }
- id: normalize
  label: Unit Power
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(normalize) == 'False' else 'none' }
- id: near_modulation
  label: Near Modulation
  dtype: enum
  default: '''qpsk'''
  options: ['''qpsk''', '''16qam''', '''64qam''', '''256qam''']
  option_labels: [qpsk, 16qam, 64qam, 256qam]
  hide: ${ 'part' if 'qpsk' in str(near_modulation) else 'none' }
- id: codes
  label: Codes
  dtype: string
  default: None
  hide: ${ 'part' if codes == 'None' else 'none' }

inputs:
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: byte}
- {label: user2, domain: stream, dtype: byte}
- {label: user3, domain: stream, dtype: byte}
- {label: user4, domain: stream, dtype: byte}

outputs:
- label: tx
  domain: stream
  dtype: complex

asserts:
- ${ -360 <= angle_deg <= 360 }
- ${ 0 <= near_power <= 0.5 }
- ${ noma._grc.codes(codes) != [] }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.phase_rotated_mapper(
        angle_deg=${angle_deg},
        near_power=${near_power},
        labels=${labels},
        normalize=${normalize},
        near_modulation=${near_modulation},
        codes=${_grc.source(codes)},
    )
  callbacks:
  - set_angle_deg(${angle_deg})
  - set_near_power(${near_power})

documentation: |
  Puts users 1 and 4 on the in-phase axis, and users 2 and 3 on the quadrature axis.
  Near users send rotated QAM, and far users BPSK.

  Angle (degrees): noma.mapping.optimal_angle_deg() spaces the levels evenly. It may
  change while it runs.

  Near Power: a near user's part of its subgroup's 0.5.
  noma.mapping.optimal_near_power() gives the best. It may change while it runs.

  Labels: gray keeps the points, and cuts the near users' errors by a third.

  Unit Power: without it, the mean power is 1 less the near power.

  Codes: one code for all users, such as nr:520,1560; a list with one for each; or None.
  Each word is padded to whole symbols. Give the mapper and the detectors the same.

file_format: 1
