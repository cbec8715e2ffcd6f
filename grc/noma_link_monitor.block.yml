id: noma_link_monitor
label: QT GUI Link Monitor
category: '[NOMA]/Measurement'

parameters:
- id: users
  label: Users
  dtype: int
  default: '1'
- id: source
  label: From
  dtype: enum
  default: counters
  options: [counters, receivers]
  option_labels: [Error Counters, NOMA Receivers]
- id: labels
  label: Labels
  dtype: raw
  default: '[]'
  hide: part
- id: snr_db
  label: SNR (dB)
  dtype: real_vector
  default: '[]'
  hide: ${ 'part' if source == 'counters' else 'all' }
- id: average_seconds
  label: Average (s)
  dtype: real
  default: '2'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: float, hide: "${ source != 'counters' }"}
- {label: user2, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 2 }"}
- {label: user3, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 3 }"}
- {label: user4, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 4 }"}
- {label: user5, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 5 }"}
- {label: user6, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 6 }"}
- {label: user7, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 7 }"}
- {label: user8, domain: stream, dtype: float, hide: "${ source != 'counters' or users < 8 }"}
- {label: user1, domain: message, id: user1, hide: "${ source == 'counters' }"}
- {label: user2, domain: message, id: user2, hide: "${ source == 'counters' or users < 2 }"}
- {label: user3, domain: message, id: user3, hide: "${ source == 'counters' or users < 3 }"}
- {label: user4, domain: message, id: user4, hide: "${ source == 'counters' or users < 4 }"}
- {label: user5, domain: message, id: user5, hide: "${ source == 'counters' or users < 5 }"}
- {label: user6, domain: message, id: user6, hide: "${ source == 'counters' or users < 6 }"}
- {label: user7, domain: message, id: user7, hide: "${ source == 'counters' or users < 7 }"}
- {label: user8, domain: message, id: user8, hide: "${ source == 'counters' or users < 8 }"}

asserts:
- ${ 1 <= users <= 8 }
- ${ isinstance(labels, (list, tuple)) }
- ${ len(snr_db) in (0, 1, users) }
- ${ 0.1 <= average_seconds <= 60 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.qt.link_monitor(
        users=${users},
        source='${source}',
        labels=${labels},
        snr_db=${snr_db},
        average_seconds=${average_seconds},
    )
    ${gui_hint() % f'self.{id}.widget'}
  callbacks:
  - set_snr_db(${snr_db})

documentation: |
  Draws each user's bit and frame error rates over time, on log axes, above a table of
  its SNR and its counts.

  From: the ber output of an Error Counter for each user, or the status output of a NOMA
  Receiver for each. A receiver cannot know its bit errors, so the plots are then its
  SNR and the share of packets that it lost.

  Labels: a list of names, such as ['Near', 'Far'].

  SNR (dB): what to show beside the Error Counters: one for all users, or one for each.

  Average (s): how much of the past each point covers.

file_format: 1
